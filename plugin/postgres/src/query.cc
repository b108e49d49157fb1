#include "plugin/postgres/src/query.h"

#include <algorithm>
#include <set>
#include <utility>

#include "plugin/postgres/src/result_set.h"
#include "plugin/postgres/src/value_reader.h"

extern "C" {
#include <access/htup_details.h>
#include <catalog/pg_type.h>
#include <executor/spi.h>
#include <miscadmin.h>
#include <utils/guc.h>
#include <utils/memutils.h>
}

namespace tvgraph::postgres {
namespace {

std::string in_database_encoding(const std::string& utf8) {
  std::string_view converted;
  guard([&] { converted = from_utf8(utf8); });
  return std::string(converted);
}

std::string with_doubled(const std::string& text, std::string_view marks) {
  std::string doubled;
  for (const char c : text) doubled.append(marks.find(c) != marks.npos ? 2 : 1, c);
  return doubled;
}

}  // namespace

std::string quoted_name(const std::string& name) { return '"' + with_doubled(name, "\"") + '"'; }

std::string quoted_text(const std::string& text) { return "E'" + with_doubled(text, "'\\") + '\''; }

class Queries::Cursor final : public Input {
 public:
  Cursor(const Shape& shape, const std::string& sql, const std::vector<NamedColumn>& named, ParamListInfo parameters) {
    name = shape.name;
    ids = shape.ids;
    guard([&] {
      SPIParseOpenOptions options{};
      options.params = parameters;
      options.cursorOptions = CURSOR_OPT_NO_SCROLL;
      options.read_only = true;  // which also gives it the snapshot of the calling statement
      portal_ = SPI_cursor_parse_open(nullptr, sql.c_str(), &options);
      PinPortal(portal_);  // or a function in a query could CLOSE it under us
      scratch_ = AllocSetContextCreate(CurrentMemoryContext, "tvgraph batch", ALLOCSET_DEFAULT_SIZES);
    });
    const std::vector<std::string> names = names_of_columns();
    arrange(shape, names, named);
    columns.resize(places_.size());
    readers_.resize(places_.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].name = i < unnamed ? names[places_[i]] : named[i - unnamed].name;
      const Use use = i < ids ? Use::kId : (i < unnamed ? shape.rest : named[i - unnamed].use);
      guard([&] { readers_[i].prepare(TupleDescAttr(portal_->tupDesc, places_[i])->atttypid, use, columns[i]); });
    }
  }

  void fetch(Batch& batch) override {
    batch.clear();
    if (portal_ == nullptr) return;
    guard([&] {
      SPI_cursor_fetch(portal_, true, static_cast<long>(rows_));
      SPITupleTable* table = SPI_tuptable;
      MemoryContext outer = MemoryContextSwitchTo(scratch_);
      read(*table, batch);
      MemoryContextSwitchTo(outer);
      MemoryContextReset(scratch_);
      SPI_freetuptable(table);
      if (batch.cells.empty()) close();  // or each of many tables would keep its work_mem
    });
    rows_ = std::clamp<std::size_t>(rows_ * kBatchBytes / (batch.memory() + 1), 1, std::min(4 * rows_, kMostRows));
  }

  // Needs a guard.
  void close() {
    if (portal_ == nullptr) return;
    UnpinPortal(portal_);
    SPI_cursor_close(std::exchange(portal_, nullptr));
  }

 private:
  // A row may be two numbers or a long text, so the batches start small and grow to about this size.
  static constexpr std::size_t kBatchBytes = 512 << 10;
  static constexpr std::size_t kMostRows = 8192;

  std::vector<std::string> names_of_columns() const {
    std::vector<std::string> names;
    guard([&] {
      for (int i = 0; i < portal_->tupDesc->natts; ++i)
        names.emplace_back(to_utf8(NameStr(TupleDescAttr(portal_->tupDesc, i)->attname)));
    });
    return names;
  }

  void arrange(const Shape& shape, const std::vector<std::string>& names, const std::vector<NamedColumn>& named) {
    const std::string query = "the query for " + name;
    const auto after_ids = names.begin() + static_cast<std::ptrdiff_t>(std::min(names.size(), ids));
    std::vector<int> named_places;
    for (const NamedColumn& column : named) {
      const auto found =
          column.place >= 0 ? names.begin() + column.place : std::find(after_ids, names.end(), column.name);
      if (found == names.end()) {
        throw Error(sqlstate::kUndefinedColumn,
                    query + " has no column " + in_quotes(column.name) + " for " + in_quotes(column.option),
                    "Select it after the ids, and name it with AS.");
      }
      named_places.push_back(static_cast<int>(found - names.begin()));
    }
    for (int i = 0; i < std::ssize(names); ++i) {
      if (std::ranges::count(named_places, i) == 0) places_.push_back(i);
    }
    unnamed = places_.size();
    if (unnamed < shape.least || unnamed > shape.most) {
      throw Error(sqlstate::kDatatypeMismatch,
                  query + " has " + std::to_string(unnamed) + (unnamed == 1 ? " column" : " columns") +
                      (named.empty() ? "" : " that no option names"),
                  shape.hint);
    }
    std::set<std::string> seen;
    for (std::size_t i = ids; i < unnamed && shape.most == SIZE_MAX; ++i) {
      if (seen.insert(names[places_[i]]).second) continue;
      throw Error(sqlstate::kDuplicateColumn, query + " has two columns " + in_quotes(names[places_[i]]),
                  "Give each a name of its own with AS.");
    }
    places_.insert(places_.end(), named_places.begin(), named_places.end());
  }

  void read(const SPITupleTable& table, Batch& batch) {
    auto* values = static_cast<Datum*>(palloc(table.tupdesc->natts * sizeof(Datum)));
    auto* nulls = static_cast<bool*>(palloc(table.tupdesc->natts * sizeof(bool)));
    for (std::uint64_t row = 0; row < table.numvals; ++row) {
      CHECK_FOR_INTERRUPTS();
      heap_deform_tuple(table.vals[row], table.tupdesc, values, nulls);
      for (std::size_t i = 0; i < columns.size(); ++i)
        batch.cells.push_back(nulls[places_[i]] ? Cell() : readers_[i].read(values[places_[i]], batch));
    }
  }

  Portal portal_ = nullptr;
  MemoryContext scratch_ = nullptr;
  std::vector<int> places_;  // of the columns, in the query
  std::vector<ValueReader> readers_;
  std::size_t rows_ = 4;
};

Queries::Queries() {
  guard([] { SPI_connect(); });
}

Queries::~Queries() = default;

Input* Queries::open(const Shape& shape, const std::string& sql, const std::vector<NamedColumn>& named) {
  return cursors_.emplace_back(std::make_unique<Cursor>(shape, sql, named, nullptr)).get();
}

Input* Queries::open_own(const Shape& shape, const std::string& sql, const std::string& parameter,
                         const std::vector<NamedColumn>& named) {
  ParamListInfo parameters = nullptr;
  guard([&] {
    parameters = makeParamList(1);
    parameters->params[0] = {.value = jsonb_of(parameter), .pflags = PARAM_FLAG_CONST, .ptype = JSONBOID};
  });
  return cursors_.emplace_back(std::make_unique<Cursor>(shape, in_database_encoding(sql), named, parameters)).get();
}

std::string Queries::ask_catalog(const std::string& sql) const {
  const std::string converted = in_database_encoding(sql);
  std::string_view answer = "null";
  guard([&] {
    const int level = NewGUCNestLevel();
    set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
                      false);
    set_config_option("jit", "off", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
    SPI_execute(converted.c_str(), /*read_only=*/true, 1);
    AtEOXact_GUC(true, level);
    const char* value = SPI_processed > 0 ? SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1) : nullptr;
    if (value != nullptr) answer = to_utf8(value);
    SPI_freetuptable(SPI_tuptable);
  });
  return std::string(answer);
}

void Queries::close() {
  guard([&] {
    for (const auto& cursor : cursors_) cursor->close();
    SPI_finish();
  });
}

}  // namespace tvgraph::postgres
