#include "storage/formats/mixups.h"

#include <fmt/format.h>

#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/open.h"
#include "storage/formats/bytes/parts.h"
#include "storage/formats/registry.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/edge_ends.h"
#include "storage/formats/sniff/label_columns.h"
#include "storage/formats/table/matrix_table.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/tables.h"

namespace tvgraph {
namespace {

using namespace formats;

// Says nothing, and can be cancelled.
struct Silence : Monitor {
  explicit Silence(const Context& outer) : job(outer) {}
  bool cancelled() override { return job.cancelled(); }
  const Context& job;
};

// A look at the start of a table. Whatever is wrong with the file is said when it is read.
class Glimpse {
 public:
  Glimpse(const Context& context, TextOptions text)
      : silence_(context),
        context_({context.workspace(), 1, context.temp_dir()}, &silence_),
        reading_{context_, std::move(text)} {}

  template <class Options>
  bool open(const std::string& path, const Options& options, Table (*open_as)(Opened, const Options&, Reading&),
            Content content, bool at_any_cost = false) {
    try {
      const Location location(path);
      if (is_read_once(path) || (!at_any_cost && location.is_slow_to_open(reading_))) return false;
      Opened file = location.open(content, reading_);
      is_numpy = file.is_numpy();
      if (&format_of(file, options.format, content, options.text) != &kTable) return false;
      layout = table_.emplace(open_as(std::move(file), options, reading_)).layout;
      return !layout.sample.empty();
    } catch (const InputError&) {
      return false;
    }
  }

  // For each column, how many of `ids` it has in the first rows.
  std::vector<std::size_t> count_found(const std::set<std::string_view>& ids) {
    constexpr std::uint64_t kCellsSearched = 400'000;
    struct Enough {};
    std::vector<std::set<std::string_view>> found(layout.width);
    UsedColumns used{.width = {layout.width, kMostColumns}};
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (!layout.is_unreadable(column)) used.texts.push_back(column);
    }
    reading_.options.skip_bad_lines = true;
    try {
      table_.value().for_each_row(used, [&](Cells row, std::uint64_t line) {
        if (line * layout.width > kCellsSearched) throw Enough();
        for (const std::size_t column : used.texts) {
          if (const auto id = ids.find(row[column].text); id != ids.end()) found[column].insert(*id);
        }
      });
    } catch (const Enough&) {
      // The rest is left unread.
    }
    std::vector<std::size_t> counts(layout.width);
    std::transform(found.begin(), found.end(), counts.begin(), [](const auto& each) { return each.size(); });
    return counts;
  }

  Layout layout;
  bool is_numpy = false;

 private:
  Silence silence_;
  Context context_;
  Reading reading_;
  std::optional<Table> table_;
};

// The two columns that are read of a table.
struct Pairs {
  Pairs(const Layout& table, std::size_t first_column, std::size_t second_column)
      : layout(table), first(table, first_column), second(table, second_column) {}

  // Each row is about another node, and what it says of it is no node.
  bool could_be_labels() const { return first.all_different() && !first.is_like(second); }
  bool could_be_edges() const { return first.is_same_kind(second) && first.is_like(second); }

  const Layout& layout;
  ColumnValues first;
  ColumnValues second;
};

void check_swapped(const Pairs& edges, const Pairs& labels, const Context& context) {
  const Message swapped{
      Place(edges.layout.file),
      fmt::format("is given as edges and {} as labels, but they look the other way round", labels.layout.file),
      {phrase("give the labels with {}", option("labels"))}};
  const bool has_edge_header =
      find_role(labels.layout.header, Role::kSource) && find_role(labels.layout.header, Role::kTarget);
  if (has_label_header(edges.layout.header) && has_edge_header) throw InputError(swapped);
  const bool is_longer = labels.layout.sample.size() > edges.layout.sample.size() || !labels.first.all_different();
  if (edges.could_be_labels() && labels.could_be_edges() && is_longer) context.say(Severity::kWarning, swapped);
}

// The shell turns a pattern into several words, of which the option takes only the first.
void check_more_labels(const std::string& path, const Pairs& edges, const std::string& first_edges,
                       const LabelFile& file, const Pairs& labels, const Context& context) {
  if (edges.layout.width != labels.layout.width) return;
  const auto folder = [](const std::string& name) { return std::filesystem::path(name).parent_path(); };
  const bool named_alike = named_as_parts(path, file.path) && folder(path) == folder(file.path) &&
                           (!named_as_parts(path, first_edges) || folder(path) != folder(first_edges));
  const bool same_header = !edges.layout.header.empty() && edges.layout.header == labels.layout.header;
  const bool same_classes = 2 * edges.second.shared_with(labels.second) >= edges.second.distinct();
  const bool other_kind = !edges.first.is_same_kind(edges.second) && edges.second.is_same_kind(labels.second);
  const Message message{Place(edges.layout.file),
                        "is given as edges, but looks like more labels",
                        {phrase("give each file of labels its own {}, or name their folder", option("labels")),
                         phrase("if it has edges, name its ends with {} and {}", option("source"), option("target"))}};
  if (same_header || (named_alike && edges.could_be_labels())) throw InputError(message);
  const bool named_so = name_suggests(std::filesystem::path(path).filename().string(), Content::kLabels);
  if (named_alike || (edges.could_be_labels() && (same_classes || other_kind || named_so)))
    context.say(Severity::kWarning, message);
}

void check_columns(Glimpse& edges, const Ends& ends, const Pairs& labels, const Context& context) {
  constexpr std::size_t kColumnsSearched = 32;
  const Layout& layout = edges.layout;
  if (ends.named || ends.doubt || layout.width < 3 || layout.width > kColumnsSearched) return;
  const std::vector<std::size_t> found = edges.count_found(labels.first.values());
  const auto best = std::max_element(found.begin(), found.end());
  // Small numbers are found in any column of weights.
  const ColumnValues rival(layout, best - found.begin());
  const bool could_be_weights = rival.has_numbers() && labels.first.distinct() < 20 && layout.header.empty();
  if (could_be_weights || *best <= 2 * (found[ends.source] + found[ends.target]) ||
      (rival.has_numbers() && 2 * *best < labels.first.distinct()))
    return;
  context.warn(Place(layout.file),
               fmt::format("the labelled nodes are in {}, which is not read as an end of the edges",
                           layout.describe_column(best - found.begin())),
               {phrase("name the ends with {} and {}", option("source"), option("target"))});
}

}  // namespace

void check_for_mixups(const std::vector<std::string>& edge_files, const EdgeFileOptions& options,
                      const LabelFile& labels, const Context& context) {
  if (edge_files.empty() || !options.source_column.empty() || !options.target_column.empty()) return;
  Glimpse seeds(context, labels.options.text);
  if (!seeds.open(labels.path, labels.options, open_label_table, Content::kLabels) || labels.options.first_id) return;
  LabelChoice choice;
  try {
    choice = choose_label_columns(seeds.layout, labels.options, {});
  } catch (const InputError&) {
    return;
  }
  const Pairs labelled(seeds.layout, choice.node.value(), choice.label.value_or(seeds.layout.width));
  for (const std::string& path : edge_files) {
    Glimpse edges(context, options.text);
    if (path == labels.path || !edges.open(path, options, open_edge_table, Content::kEdges) ||
        is_square_matrix(edges.layout))
      continue;
    const Ends ends = choose_ends(edges.layout, options);
    const Pairs pairs(edges.layout, ends.source, ends.target);
    if (&path != &edge_files.front()) {
      check_more_labels(path, pairs, edge_files.front(), labels, labelled, context);
    } else {
      check_swapped(pairs, labelled, context);
      check_columns(edges, ends, labelled, context);
    }
  }
}

std::optional<LabelColumns> find_label_columns(const LabelFile& file, const Context& context) {
  Glimpse seeds(context, file.options.text);
  if (!seeds.open(file.path, file.options, open_label_table, Content::kLabels, /*at_any_cost=*/true))
    return std::nullopt;
  const LabelChoice choice = choose_label_columns(seeds.layout, file.options, {});
  return LabelColumns{choice.node, choice.label};
}

std::optional<bool> has_ids(const LabelFile& file, bool with_features, const Context& context) {
  if (is_read_once(file.path)) return std::nullopt;
  Glimpse seeds(context, file.options.text);
  if (!seeds.open(file.path, file.options, open_label_table, Content::kLabels, /*at_any_cost=*/true))
    return !seeds.is_numpy;
  const std::optional<std::size_t> named = find_role(seeds.layout.header, Role::kNode);
  if (with_features) return named && is_surely_id(seeds.layout.header[*named]);
  return named || seeds.layout.width > 1;
}

}  // namespace tvgraph
