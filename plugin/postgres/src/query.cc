#include "plugin/postgres/src/query.h"

#include <algorithm>
#include <set>

#include "plugin/postgres/src/value_reader.h"

extern "C" {
#include <access/htup_details.h>
#include <executor/spi.h>
#include <miscadmin.h>
#include <utils/memutils.h>
}

namespace tvgraph::postgres {

class Queries::Cursor final : public Input {
 public:
  Cursor(const Shape& shape, const std::string& sql) {
    name = shape.name;
    guard([&] {
      SPIParseOpenOptions options{};
      options.cursorOptions = CURSOR_OPT_NO_SCROLL;
      options.read_only = true;  // which also gives it the snapshot of the calling statement
      portal_ = SPI_cursor_parse_open(nullptr, sql.c_str(), &options);
      PinPortal(portal_);  // or a function in a query could CLOSE it under us
      scratch_ = AllocSetContextCreate(CurrentMemoryContext, "tvgraph batch", ALLOCSET_DEFAULT_SIZES);
    });
    const std::size_t count = portal_->tupDesc->natts;
    if (count < shape.least || count > shape.most) {
      throw Error(sqlstate::kDatatypeMismatch,
                  "the query for " + name + " has " + std::to_string(count) + (count == 1 ? " column" : " columns"),
                  shape.hint);
    }
    columns.resize(count);
    readers_.resize(count);
    guard([&] {
      for (std::size_t i = 0; i < count; ++i) {
        const FormData_pg_attribute* attribute = TupleDescAttr(portal_->tupDesc, static_cast<int>(i));
        columns[i].name = to_utf8(NameStr(attribute->attname));
        readers_[i].prepare(attribute->atttypid, i < shape.ids ? Use::kId : shape.rest, columns[i]);
      }
    });
    std::set<std::string> seen;
    for (std::size_t i = shape.ids; i < count; ++i) {
      if (seen.insert(columns[i].name).second) continue;
      throw Error(sqlstate::kDuplicateColumn,
                  "the query for " + name + " has two columns " + in_quotes(columns[i].name),
                  "Give each a name of its own with AS.");
    }
  }

  void fetch(Batch& batch) override {
    batch.clear();
    guard([&] {
      SPI_cursor_fetch(portal_, true, static_cast<long>(rows_));
      SPITupleTable* table = SPI_tuptable;
      MemoryContext outer = MemoryContextSwitchTo(scratch_);
      read(*table, batch);
      MemoryContextSwitchTo(outer);
      MemoryContextReset(scratch_);
      SPI_freetuptable(table);
    });
    rows_ = std::clamp<std::size_t>(rows_ * kBatchBytes / (batch.memory() + 1), 1, std::min(4 * rows_, kMostRows));
  }

  // Needs a guard.
  void close() {
    UnpinPortal(portal_);
    SPI_cursor_close(portal_);
  }

 private:
  // A row may be two numbers or a long text, so the batches start small and grow to about this size.
  static constexpr std::size_t kBatchBytes = 512 << 10;
  static constexpr std::size_t kMostRows = 8192;

  void read(const SPITupleTable& table, Batch& batch) {
    auto* values = static_cast<Datum*>(palloc(columns.size() * sizeof(Datum)));
    auto* nulls = static_cast<bool*>(palloc(columns.size() * sizeof(bool)));
    for (std::uint64_t row = 0; row < table.numvals; ++row) {
      CHECK_FOR_INTERRUPTS();
      heap_deform_tuple(table.vals[row], table.tupdesc, values, nulls);
      for (std::size_t i = 0; i < columns.size(); ++i)
        batch.cells.push_back(nulls[i] ? Cell() : readers_[i].read(values[i], batch));
    }
  }

  Portal portal_ = nullptr;
  MemoryContext scratch_ = nullptr;
  std::vector<ValueReader> readers_;
  std::size_t rows_ = 4;
};

Queries::Queries() {
  guard([] { SPI_connect(); });
}

Queries::~Queries() = default;

Input* Queries::open(const Shape& shape, const std::string& sql) {
  return cursors_.emplace_back(std::make_unique<Cursor>(shape, sql)).get();
}

void Queries::close() {
  guard([&] {
    for (const auto& cursor : cursors_) cursor->close();
    SPI_finish();
  });
}

}  // namespace tvgraph::postgres
