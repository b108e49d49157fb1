#include "storage/formats/arrow/parquet.h"

#include <fmt/format.h>

#include <charconv>
#include <map>

#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "storage/formats/arrow/cells.h"
#include "storage/formats/arrow/duckdb_query.h"
#include "storage/formats/bytes/lakes.h"
#include "storage/formats/reading.h"

namespace tvgraph::formats {
namespace {

// DuckDB holds a page and a dictionary of each column that it reads.
constexpr std::size_t kBytesOfAColumn = 5 * kMiB;

std::string from_hex(std::string_view digits) {
  std::string bytes(digits.size() / 2, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    unsigned value = 0;
    std::from_chars(&digits[2 * i], &digits[2 * i] + 2, value, 16);
    bytes[i] = static_cast<char>(value);
  }
  return bytes;
}

// As far as the text is Base64. DuckDB's own functions for this crash its version 1.5.1 inside a CASE.
std::string from_base64(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  std::size_t waiting = 0;
  unsigned bits = 0;
  for (const char digit : text.substr(0, text.find_first_not_of(kDigits))) {
    waiting = waiting << 6 | kDigits.find(digit);
    bits += 6;
    if (bits >= 8) bytes += static_cast<char>(waiting >> (bits -= 8));
  }
  return bytes;
}

// The type of a column whose parts differ. Each cell keeps its own.
void merge(TypedColumn& column, const TypedColumn& other) {
  const auto rank = [](ValueType type) {
    constexpr std::array kRising = {ValueType::kUnknown,  ValueType::kFlag,   ValueType::kWhole,
                                    ValueType::kUnsigned, ValueType::kNumber, ValueType::kText};
    return std::ranges::find(kRising, type) - kRising.begin();
  };
  if (rank(other.type) > rank(column.type)) column.type = other.type;
  if (column.unreadable.empty()) column.unreadable = other.unreadable;
  column.is_category = column.is_category || other.is_category;
  column.is_index = column.is_index || other.is_index;
  column.exact_below = std::min(column.exact_below, other.exact_below);
}

// Each part is read by itself, with its own types, and its columns are matched to the others' by name.
class ParquetTable final : public TypedTable {
 public:
  ParquetTable(const std::string& table_name, const std::string& folder, const std::vector<std::string>& files,
               const Context& context)
      : TypedTable(table_name), context_(context), connection_(table_name, context) {
    // A wide file is read several times. The footers of many files would not fit.
    if (files.size() == 1) connection_.run("SET parquet_metadata_cache = true");
    std::map<std::string, std::size_t> counts;  // of the parts that have each column
    for (const std::string& file : files) {
      Part& part = parts_.emplace_back(Part{file, folder.empty() ? Partitions() : partitions_of(file, folder)});
      for (const TypedColumn& column : describe(part).columns) {
        const auto [place, fresh] = places_.emplace(column.name, columns.size());
        fresh ? columns.push_back(column) : merge(columns[place->second], column);
        if (columns.size() > kMostColumns)
          throw InputError(Place(name), "has more than the limit of " + counted(kMostColumns, "column"));
        ++counts[column.name];
      }
    }
    // As to_csv writes an index that has no name: first.
    std::stable_partition(columns.begin(), columns.end(), is_nameless_index);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      places_[columns[i].name] = i;
      if (is_nameless_index(columns[i])) columns[i].name.clear();
    }
    const auto rare = std::ranges::min_element(counts, {}, [](const auto& count) { return count.second; });
    if (rare == counts.end() || rare->second >= files.size()) return;
    context.note(Place(name), fmt::format("only {} of the {} parts have the column {}; it is empty in the others",
                                          with_commas(rare->second), with_commas(files.size()), quote(rare->first)));
  }

  void look(std::size_t rows, const Visit& visit) override {
    const std::vector<Want> all(columns.size(), Want::kSpelling);
    for (auto part = parts_.begin(); part != parts_.end() && rows > 0; ++part)
      rows -= read_part(*part, all, rows, visit, {});
  }

  void read(std::span<const Want> wanted, const Visit& visit, const TakeNumbers& take) override {
    for (const Part& part : parts_) read_part(part, wanted, std::nullopt, visit, take);
  }

 private:
  struct Part {
    std::string source() const {
      return fmt::format("read_parquet({}, hive_partitioning = false)", path_literal(file, /*as_pattern=*/true));
    }

    std::string file;
    Partitions partitions;
  };
  // The file's own columns come first, then any index that pandas only describes, then the partitions.
  struct Description {
    TableNotes notes;
    std::vector<TypedColumn> columns;
    std::size_t stored = 0;
  };
  // Some of a file's columns, which are read together.
  struct Group {
    std::string list;  // for SQL
    std::vector<std::size_t> places;
  };

  TableNotes read_notes(const Part& part) const {
    Query query(
        connection_,
        fmt::format(
            "SELECT key, hex(value) FROM parquet_kv_metadata({0}) WHERE key IN ('pandas', 'ARROW:schema') UNION ALL "
            "SELECT 'json', hex(name) FROM parquet_schema({0}) WHERE converted_type = 'JSON'",
            path_literal(part.file, /*as_pattern=*/true)));
    const ArrowCells keys(*query.schema->children[0]);
    const ArrowCells values(*query.schema->children[1]);
    TableNotes notes;
    CellStore store;
    while (query.next()) {
      for (std::int64_t row = 0; row < query.batch->length; ++row) {
        const std::string_view key = keys.read(*query.batch->children[0], row, /*spell=*/true, store).text;
        const std::string value = from_hex(values.read(*query.batch->children[1], row, /*spell=*/true, store).text);
        if (key == "pandas") notes.read_pandas(value);
        if (key == "ARROW:schema") notes.read_arrow_schema(from_base64(value));
        if (key == "json") notes.jsons.insert(value);
      }
    }
    return notes;
  }

  Description describe(const Part& part) const {
    context_.throw_if_cancelled();
    Description found{read_notes(part)};
    Query query(connection_, fmt::format("SELECT * FROM {} LIMIT 0", part.source()));
    for (const ArrowSchema* field : std::span(query.schema->children, query.schema->n_children))
      found.columns.push_back(ArrowCells(*field, found.notes).column());
    found.stored = found.columns.size();
    const auto lacks = [&](const std::string& key) {
      return std::ranges::count(found.columns, key, &TypedColumn::name) == 0;
    };
    if (found.notes.range && !lacks(found.notes.range->name)) found.notes.range.reset();
    if (found.notes.range)
      found.columns.push_back({.name = found.notes.range->name, .type = ValueType::kWhole, .is_index = true});
    for (const auto& [key, value] : part.partitions) {
      if (lacks(key)) found.columns.push_back({.name = key});
    }
    return found;
  }

  std::vector<Group> groups_of(const Description& part, std::span<const Want> wanted) const {
    std::vector<Group> groups(1);
    for (std::size_t i = 0; i < part.stored; ++i) {
      const std::size_t place = places_.at(part.columns[i].name);
      if (wanted[place] == Want::kNothing && i > 0) continue;  // the first at least counts the rows
      if (groups.back().places.size() == connection_.memory / kBytesOfAColumn) groups.emplace_back();
      groups.back().list += fmt::format("{}#{}", groups.back().list.empty() ? "" : ", ", i + 1);
      groups.back().places.push_back(place);
    }
    return groups;
  }

  // Fills the group's cells of `row` for each row in turn that `take` leaves.
  void read_group(const Part& part, const TableNotes& notes, const Group& group, std::span<const Want> wanted,
                  std::optional<std::size_t> most, std::vector<Cell>& row, const std::function<void()>& visit,
                  const TakeNumbers& take) const {
    Query query(connection_, fmt::format("SELECT {} FROM {}{}", group.list, part.source(),
                                         most ? fmt::format(" LIMIT {}", *most) : ""));
    std::vector<ArrowCells> readers;
    for (const ArrowSchema* field : std::span(query.schema->children, query.schema->n_children))
      readers.emplace_back(*field, notes);
    CellStore store;
    NumberRows numbers{.columns = std::vector<NumberRows::Column>(take ? columns.size() : 0)};
    const auto has_numbers = [&](std::size_t i) {
      const std::size_t place = group.places[i];
      return wanted[place] == Want::kNothing ||
             readers[i].read_numbers(*query.batch->children[i], 0, query.batch->length,
                                     wanted[place] == Want::kSpelling, numbers.columns[place]);
    };
    while (query.next()) {
      context_.throw_if_cancelled();
      numbers.count = query.batch->length;
      bool all_numbers = static_cast<bool>(take);
      for (std::size_t i = 0; all_numbers && i < readers.size(); ++i) all_numbers = has_numbers(i);
      if (all_numbers && take(numbers)) continue;
      for (std::int64_t index = 0; index < query.batch->length; ++index, store.clear()) {
        for (std::size_t i = 0; i < readers.size(); ++i) {
          const std::size_t place = group.places[i];
          row[place] = readers[i].read(*query.batch->children[i], index, wanted[place] == Want::kSpelling, store);
        }
        visit();
      }
    }
  }

  // Returns how many rows it had.
  std::size_t read_part(const Part& part, std::span<const Want> wanted, std::optional<std::size_t> most,
                        const Visit& visit, const TakeNumbers& take) {
    const Description described = describe(part);
    const std::optional<TableNotes::Range>& range = described.notes.range;
    std::vector<Cell> row(columns.size());
    for (const auto& [key, value] : part.partitions) row[places_.at(key)] = untyped(value);

    // All groups but the last wait on disk.
    const std::vector<Group> groups = groups_of(described, wanted);
    Spill spill(context_.temp_dir());
    std::vector<SpillReader> waiting;
    std::string bytes;
    for (const Group& group : std::span(groups).first(groups.size() - 1)) {
      const std::uint64_t begin = spill.size();
      read_group(part, described.notes, group, wanted, most, row,
                 [&] {
                   bytes.clear();
                   for (const std::size_t place : group.places) pack(row[place], bytes);
                   spill.put_text(bytes);
                 },
                 {});
      waiting.emplace_back(spill, begin, spill.size(), std::min(4 * kMiB / groups.size(), SpillReader::kDefaultBuffer));
    }
    CellStore store;
    std::int64_t count = 0;
    const auto is_wanted = [](Want want) { return want != Want::kNothing; };
    const bool holds_all =
        std::ranges::count_if(wanted, is_wanted) ==
        std::ranges::count_if(groups.back().places, is_wanted, [&](std::size_t place) { return wanted[place]; });
    const TakeNumbers take_and_count = [&](const NumberRows& numbers) {
      if (!take(numbers)) return false;
      count += static_cast<std::int64_t>(numbers.count);
      return true;
    };
    read_group(
        part, described.notes, groups.back(), wanted, most, row,
        [&] {
          for (std::size_t i = 0; i < waiting.size(); ++i) {
            if (waiting[i].done()) throw InputError(Place(part.file), "changed while it was read");
            std::string_view packed = waiting[i].get_text();
            for (const std::size_t place : groups[i].places) row[place] = unpack(packed, store);
          }
          if (range) row[places_.at(range->name)] = range->cell(count, store);
          ++count;
          visit(row);
          store.clear();
        },
        take && holds_all && waiting.empty() ? take_and_count : TakeNumbers());
    if (range && !most) range->require_rows(count, part.file);
    return count;
  }

  const Context& context_;
  Connection connection_;
  std::vector<Part> parts_;
  std::map<std::string, std::size_t> places_;  // of the columns, by their names in the files
};

}  // namespace

std::unique_ptr<TypedTable> read_parquet(const std::string& name, const std::string& folder,
                                         const std::vector<std::string>& files, const Context& context) {
  return std::make_unique<ParquetTable>(name, folder, files, context);
}

void require_parquet(const std::string& name) { DuckDb::load(name); }

void write_parquet(const std::string& name, const std::string& path, ArrowArrayStream& rows, const Context& context) {
  const Connection connection(name, context);
  const std::string failure =
      connection.api.arrow_scan(connection.handle(), "given", &rows) != 0
          ? "DuckDB does not take the rows"
          : connection.run(fmt::format("COPY given TO {} (FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE 32768)",
                                       path_literal(path, /*as_pattern=*/false)));
  if (!failure.empty())
    throw StoreError(Place(name), "cannot write: " + failure, remedies_for(failure, "check the disk"));
}

}  // namespace tvgraph::formats
