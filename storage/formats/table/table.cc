#include "storage/formats/table/table.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/table/word_vectors.h"

namespace tvgraph::formats {

Table::Table(Opened file, const Purpose& purpose, Reading& reading) : file_(std::move(file)), reading_(reading) {
  if (file_.text && purpose.is_wide) file_.text = with_words_quoted(std::move(file_.text));
  file_.typed ? look_at_typed_rows(purpose) : void(layout = read_layout(*file_.text, purpose, reading));
}

// Nothing is left to guess but which column is which.
void Table::look_at_typed_rows(const Purpose& purpose) {
  constexpr std::size_t kFewestRows = 16;
  constexpr std::size_t kItemsShown = 16;
  TypedTable& table = *file_.typed;
  layout = {.file = table.name, .width = table.columns.size(), .typed = table.columns};
  if (!reading_.options.delimiter.empty() || reading_.options.header) {
    const std::string name =
        fmt::format("{}{}", reading_.option_prefix.value_or(""), reading_.options.header ? "header" : "delimiter");
    throw UsageError(phrase("{} is for text, and {} has typed columns; leave it out", option(name), layout.file));
  }
  if (layout.width < (purpose.may_be_list ? 1 : purpose.roles.size()))
    throw InputError(Place(layout.file),
                     layout.width == 0 ? "has no columns" : "the table has one column, but needs two");
  for (const TypedColumn& column : table.columns) {
    layout.header.push_back(column.name);
    if (column.unreadable.empty()) continue;
    reading_.context.say(
        purpose.is_wide ? Severity::kWarning : Severity::kNote,
        {Place(layout.file), fmt::format("the column {} has the type {}, which cannot be read, so it counts as empty",
                                         quote(column.name), column.unreadable)});
  }
  const std::size_t most = std::clamp(kSampledFields / layout.width, kFewestRows, kSampledRows);
  std::size_t rows = 0;
  table.look(most, [&](Cells cells) {
    ++rows;
    if (std::ranges::all_of(cells, is_missing)) return;
    Row& row = layout.sample.emplace_back();
    for (Cell cell : cells) {
      if (cell.item_count > kItemsShown) cell = {.type = cell.type, .items = cell.items, .item_count = kItemsShown};
      row.push_back(spelled(cell).substr(0, kLongestId + 1));
    }
  });
  empty_ = rows == 0;
  layout.sample_is_whole = rows < most;
}

void Table::scan_text(const UsedColumns& used, Oddities& oddities, const Visit& visit) const {
  RowScanner scanner(layout, used.width, oddities);
  Chunker chunker(*file_.text, layout.first_line, layout.delimiter);
  std::vector<Cell> row(std::max(layout.width, used.width.least));
  for (Chunk chunk; chunker.next(chunk);) {
    reading_.context.throw_if_cancelled();
    scanner.scan(chunk, [&](Fields fields, std::uint64_t line) {
      for (std::size_t i = 0; i < row.size(); ++i) row[i] = untyped(i < fields.size() ? fields[i] : "");
      visit(row, line);
    });
  }
}

void Table::scan_typed(const UsedColumns& used, Oddities& oddities, const Visit& visit) const {
  using Want = TypedTable::Want;
  constexpr std::uint64_t kReportEvery = 1 << 16;
  std::vector<Want> wanted(layout.width);
  for (const auto& [columns, want] : {std::pair(&used.values, Want::kValue), std::pair(&used.texts, Want::kSpelling),
                                      std::pair(&used.ids, Want::kSpelling)}) {
    for (const std::size_t column : *columns) {
      if (const std::string& type = layout.typed.at(column).unreadable; !type.empty()) {
        throw InputError(Place(layout.file),
                         fmt::format("{} has the type {}, which cannot be read", layout.describe_column(column), type),
                         {"cast it to text or to a number"});
      }
      wanted[column] = want;
    }
  }
  std::vector<std::size_t> floats = used.ids;
  std::erase_if(floats, [&](std::size_t column) { return std::isinf(layout.typed[column].exact_below); });
  std::uint64_t line = 0;
  const TakeNumbers take = [&](const NumberRows& numbers) {
    if (!used.take_numbers(numbers)) return false;
    line += numbers.count;
    if (line % kReportEvery < numbers.count) reading_.context.progress({"reading", "records", line});
    return true;
  };
  const auto visit_row = [&](Cells row) {
    if (++line % kReportEvery == 0) reading_.context.progress({"reading", "records", line});
    for (const std::size_t column : floats) {
      if (row[column].type == Cell::Type::kWhole || std::abs(row[column].number) < layout.typed[column].exact_below)
        continue;
      warn_of_rounded_ids(Place(layout.file, line), layout.describe_column(column), row[column].text, reading_.context);
      floats.clear();
      break;
    }
    try {
      visit(row, line);
    } catch (const BadLine& fault) {
      oddities.bad.add(line, fault.message());
    }
  };
  file_.typed->read(wanted, visit_row, used.take_numbers ? take : TakeNumbers());
}

void Table::for_each_row(const UsedColumns& used, const Visit& visit) {
  Oddities oddities(layout.file, reading_);
  if (!file_.typed) {
    scan_text(used, oddities, visit);
    return oddities.report(layout, reading_.context);
  }
  const auto has_any = [](Cells row, const std::vector<std::size_t>& columns) {
    return std::ranges::any_of(columns, [&](std::size_t column) { return row[column].type != Cell::Type::kMissing; });
  };
  Tally empty;
  scan_typed(used, oddities, [&](Cells row, std::uint64_t line) {
    has_any(row, used.ids) || has_any(row, used.texts) || has_any(row, used.values) ? visit(row, line)
                                                                                    : empty.add(line);
  });
  oddities.report(layout, reading_.context);
  if (empty.count > 0)
    reading_.context.note(Place(layout.file, empty.first_line),
                          "passed over " + counted(empty.count, "row") + " of nulls");
}

void Table::for_each_numbered_row(const UsedColumns& used,
                                  const std::function<void(Cells, std::uint64_t, std::uint64_t)>& visit) {
  Oddities oddities(layout.file, reading_);
  std::uint64_t rows = layout.width == 1 && layout.header.empty() ? layout.empty_lines_above : 0;
  (this->*(file_.typed ? &Table::scan_typed : &Table::scan_text))(used, oddities, [&](Cells row, std::uint64_t line) {
    visit(row, line, rows + oddities.bad.count());
    ++rows;
  });
  oddities.report(layout, reading_.context);
}

}  // namespace tvgraph::formats
