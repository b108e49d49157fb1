// Tables with a row for each node or class: node lists and class shares.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/cells/time_column.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/tables.h"

namespace tvgraph::formats {
namespace {

struct ShareColumns {
  std::size_t label = 0;
  std::size_t share = 1;
};

ShareColumns choose_share_columns(const Layout& layout) {
  std::optional<std::size_t> label = find_role(layout.header, Role::kLabel);
  std::optional<std::size_t> share = find_role(layout.header, Role::kShare, label);
  std::size_t named = layout.header.size();
  while (named > 0 && layout.header[named - 1].empty()) --named;
  if (!label) label = layout.first_column(2, share);
  if (!share && (layout.header.empty() || named <= layout.first_column(2) + 2)) share = layout.first_column(2, label);
  if (share) return {*label, *share};
  throw InputError(Place(layout.file), fmt::format("which column holds the shares? Name it \"share\"; there are {}",
                                                   layout.describe_columns()));
}

double read_share(std::string_view text, const NumberColumn& numbers) {
  const std::optional<std::string> plain = numbers.respell(text);
  const double share = plain ? parse_number(*plain).value_or(0) : 0;
  if (share > 0 && std::isfinite(share)) return share;
  throw BadLine(fmt::format("the share {} is not a positive number", quote(text)));
}

std::string_view without_percent(std::string_view text) {
  return text.ends_with('%') ? trim(text.substr(0, text.size() - 1)) : text;
}

}  // namespace

void read_node_table(Opened file, const std::set<std::string>& sides, const std::string& time_column, Reading& reading,
                     const AskedNodeSink& visit) {
  Table table(std::move(file), {{Role::kNode}, {time_column}}, reading);
  const Layout& layout = table.layout;
  const std::optional<std::size_t> time =
      time_column.empty() ? std::nullopt : std::optional(layout.chosen_column(time_column, "time_column"));
  const auto side_of = [&](std::size_t each) {
    const std::vector<std::string> named = layout.tables_named_by(each);
    const auto known = std::ranges::find_first_of(named, sides);
    return known != named.end() ? *known : "";
  };
  std::size_t side_column = 0;
  while (side_column < layout.width && side_of(side_column).empty()) ++side_column;
  const std::size_t column = find_role(layout.header, Role::kNode, time)
                                 .value_or(side_column < layout.width ? side_column : layout.first_column(1, time));
  if (layout.width > 1 || !layout.remark.parts.empty()) {
    reading.context.note(Place(layout.file), phrase("{}; nodes from {}{}", layout.describe_kind(),
                                                    layout.describe_column(column), layout.remark));
  }
  const std::string side = side_of(column);
  const bool prefixed =
      !layout.sample.empty() && column < layout.sample[0].size() && layout.sample[0][column].starts_with(side);
  const IdSpelling ids(reading, prefixed ? "" : side);
  TimeColumn times(time ? "the time in " + layout.describe_column(*time) : "");
  UsedColumns used{.ids = {column}, .width = {column + 1, layout.width}};
  if (time) used.values = {*time};
  table.for_each_row(used, [&](Cells row, std::uint64_t /*line*/) {
    visit(ids.of(row[column].text), time ? times.read(row[*time]) : Instant());
  });
}

std::vector<ClassShare> read_share_table(Opened file, Reading& reading) {
  Table table(std::move(file), {{Role::kLabel, Role::kShare}, {}}, reading);
  const Layout& layout = table.layout;
  const ShareColumns columns = choose_share_columns(layout);
  if (layout.width > 2 || !layout.remark.parts.empty()) {
    reading.context.note(Place(layout.file),
                         phrase("classes from {}, shares from {}{}", layout.describe_column(columns.label),
                                layout.describe_column(columns.share), layout.remark));
  }
  NumberColumn numbers(layout.type_of(columns.share) == ValueType::kNumber ? "point" : reading.options.decimal);
  for (const Row& row : layout.sample) {
    if (columns.share < row.size()) numbers.observe(without_percent(row[columns.share]));
  }

  constexpr std::size_t kBytesPerClass = 160;  // in the list and the map, beside two copies of its name
  std::size_t bytes = 0;
  std::vector<ClassShare> shares;
  std::map<std::string, std::uint64_t> lines;
  table.for_each_row(
      {.texts = {columns.label, columns.share}, .width = {std::max(columns.label, columns.share) + 1, layout.width}},
      [&](Cells row, std::uint64_t line) {
        const std::string label = reading.options.plain_numbers ? plainly_spelled(row[columns.label].text)
                                                                : std::string(row[columns.label].text);
        const std::string_view text = row[columns.share].text;
        if (label.empty()) throw BadLine(fmt::format("the share {} has no class", quote(text)));
        const double share = read_share(without_percent(text), numbers) / (text.ends_with('%') ? 100 : 1);
        if (const auto [earlier, added] = lines.emplace(label, line); !added) {
          throw BadLine(fmt::format("the class {} already has a share, on line {}", quote(label), earlier->second));
        }
        bytes += kBytesPerClass + 2 * label.size();
        if (bytes > kReaderMemory / 2)
          fail_at(layout.file, line, "there are too many classes; is this a file of shares?");
        shares.push_back({label, share});
      });
  if (shares.empty()) throw InputError(Place(layout.file), "has no rows; each needs a class and its share");
  return shares;
}

}  // namespace tvgraph::formats
