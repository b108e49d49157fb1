#include "storage/formats/mixups.h"

#include <fmt/format.h>

#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/open.h"
#include "storage/formats/bytes/parts.h"
#include "storage/formats/registry.h"
#include "storage/formats/table/column_values.h"
#include "storage/formats/table/edge_ends.h"
#include "storage/formats/table/label_columns.h"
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
  bool open(const std::string& path, const Options& options, Layout (*read)(Stream&, const Options&, Reading&),
            Content content, bool at_any_cost = false) {
    try {
      const Location location(path);
      if (is_read_once(path) || (!at_any_cost && location.is_slow_to_open(reading_))) return false;
      stream_ = location.open(content, reading_).text;
      is_numpy = !stream_;
      if (!stream_ || &format_of(*stream_, options.format, content, options.text) != &kTable) return false;
      layout = read(*stream_, options, reading_);
      return !layout.sample.empty();
    } catch (const InputError&) {
      return false;
    }
  }

  // For each column, how many of `ids` it has in the first few megabytes.
  std::vector<std::size_t> count_found(const std::set<std::string_view>& ids, std::size_t columns) {
    constexpr std::size_t kChunksSearched = 16;
    std::vector<std::set<std::string_view>> found(columns);
    reading_.options.skip_bad_lines = true;
    Oddities oddities(layout.file, reading_);
    RowScanner scanner(layout, {columns, kMostColumns}, oddities);
    Chunker chunker(*stream_, layout.first_line, layout.delimiter);
    Chunk chunk;
    for (std::size_t i = 0; i < kChunksSearched && chunker.next(chunk); ++i) {
      scanner.scan(chunk, [&](Fields fields, std::uint64_t) {
        for (std::size_t column = 0; column < columns; ++column) {
          if (const auto id = ids.find(fields[column]); id != ids.end()) found[column].insert(*id);
        }
      });
    }
    std::vector<std::size_t> counts(columns);
    std::transform(found.begin(), found.end(), counts.begin(), [](const auto& each) { return each.size(); });
    return counts;
  }

  Layout layout;
  bool is_numpy = false;

 private:
  Silence silence_;
  Context context_;
  Reading reading_;
  StreamPtr stream_;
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
  const std::vector<std::size_t> found = edges.count_found(labels.first.values(), layout.width);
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
  if (!seeds.open(labels.path, labels.options, read_label_layout, Content::kLabels) || labels.options.first_id) return;
  LabelChoice choice;
  try {
    choice = choose_label_columns(seeds.layout, labels.options, {});
  } catch (const InputError&) {
    return;
  }
  const Pairs labelled(seeds.layout, choice.node.value(), choice.label.value_or(seeds.layout.width));
  for (const std::string& path : edge_files) {
    Glimpse edges(context, options.text);
    if (path == labels.path || !edges.open(path, options, read_edge_layout, Content::kEdges) ||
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
  if (!seeds.open(file.path, file.options, read_label_layout, Content::kLabels, /*at_any_cost=*/true))
    return std::nullopt;
  const LabelChoice choice = choose_label_columns(seeds.layout, file.options, {});
  return LabelColumns{choice.node, choice.label};
}

std::optional<bool> has_ids(const LabelFile& file, bool with_features, const Context& context) {
  if (is_read_once(file.path)) return std::nullopt;
  Glimpse seeds(context, file.options.text);
  if (!seeds.open(file.path, file.options, read_label_layout, Content::kLabels, /*at_any_cost=*/true))
    return !seeds.is_numpy;
  const std::optional<std::size_t> named = find_role(seeds.layout.header, Role::kNode);
  if (with_features) return named && is_one_of(simplified(seeds.layout.header[*named]), "node nodeid id vertex");
  return named || seeds.layout.width > 1;
}

}  // namespace tvgraph
