#include "storage/formats/sniff/label_columns.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// Each look-up may read a block of the store.
constexpr std::size_t kRowsLookedUp = 24;
constexpr std::size_t kColumnsLookedUp = 8;

class Chooser {
 public:
  Chooser(const Layout& layout, const LabelFileOptions& options, const NodeTest& in_graph)
      : layout_(layout), options_(options), in_graph_(in_graph), columns_(survey_columns(layout, kMostColumns)) {
    if (!options.time_column.empty()) choice_.time = layout.chosen_column(options.time_column, "time_column");
    // A delimiter at the end of each line, or a spreadsheet's spare column, leaves one with no name and no value.
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const std::string_view name = columns_[column].name();
      if (column == choice_.time) continue;
      if (columns_[column].filled() > 0 || !(name.empty() || name.starts_with("Unnamed: "))) used_.push_back(column);
    }
    if (used_.size() < 2 && !choice_.time) used_ = {0, 1};
  }

  LabelChoice choose() {
    if (!options_.node_column.empty()) choice_.node = layout_.chosen_column(options_.node_column, "node_column");
    if (!options_.label_column.empty()) choice_.label = layout_.chosen_column(options_.label_column, "label_column");
    if (options_.first_id) return number_rows();
    if (choice_.time && (used_.empty() || choice_.time == choice_.node || choice_.time == choice_.label))
      throw InputError(Place(layout_.file), layout_.describe_column(*choice_.time) +
                                                " would be read twice; the times need a column of their own");
    if (layout_.width == 1 || used_.size() == 1) {
      choice_.node = used_[0];
    } else {
      choose_node();
      choose_label();
    }
    choice_.side = side_of(choice_.node.value());
    return choice_;
  }

 private:
  LabelChoice number_rows() {
    if (layout_.width == 1) choice_.label = 0;
    if (!choice_.label && !find_role(layout_.header, Role::kNode))
      choice_.label = find_role(layout_.header, Role::kLabel);
    if (choice_.label) return choice_;
    throw UsageError(phrase("{} is for labels with no ids, but {} has {}", option("first_id"), layout_.file,
                            layout_.describe_columns()),
                     {"leave it out", phrase("name the labels with {}", option("label_column")),
                      phrase("if each line is one label, use {}", option("label_delimiter", "none"))});
  }

  // An index, a key or a date, which is the node only if nothing else can be.
  bool is_preface(std::size_t column) const {
    const ColumnValues& values = columns_[column];
    if (layout_.header.empty()) return values.has_dates();
    return column < layout_.first_column(2) || (names_row_key(values.name()) && values.all_different());
  }

  std::vector<std::size_t> remaining() const {
    std::vector<std::size_t> columns;
    for (const std::size_t column : used_) {
      if (column != choice_.node && column != choice_.label && column != passed_over_ && !is_preface(column))
        columns.push_back(column);
    }
    return columns;
  }

  void choose_node() {
    const bool told = choice_.node.has_value();
    if (!choice_.node) choice_.node = find_role(layout_.header, Role::kNode, choice_.label);
    if (!choice_.label) choice_.label = find_role(layout_.header, Role::kLabel, choice_.node);
    if (const std::size_t last = used_.back(); !choice_.node && layout_.is_index(last) && last != choice_.label)
      choice_.node = last;
    const std::vector<std::size_t> others = remaining();
    const bool enough = others.size() >= (choice_.label ? 1U : 2U);
    if (!told && choice_.node && is_preface(*choice_.node) && enough && names_nodes(columns_[others[0]].name()))
      choice_.node = others[0];
    if (!choice_.node) choice_.node = enough ? others[0] : used_[used_[0] == choice_.label ? 1 : 0];
    if (!told && in_graph_ && !is_one_of(simplified(columns_[*choice_.node].name()), "node nodeid vertex"))
      compare_with_graph();
  }

  std::size_t found(std::size_t column, const std::string& side) const {
    const std::set<std::string_view>& values = columns_[column].values();
    const auto end = std::next(values.begin(), static_cast<std::ptrdiff_t>(std::min(values.size(), kRowsLookedUp)));
    return std::count_if(values.begin(), end, [&](std::string_view id) { return in_graph_(side, id); });
  }

  std::string side_of(std::size_t column) const {
    if (!in_graph_) return "";
    for (const std::string& side : layout_.tables_named_by(column)) {
      if (const std::size_t count = found(column, side); count > 0 && count > found(column, "")) return side;
    }
    return "";
  }

  // The share of a column's values that are nodes.
  double share_found(std::size_t column) const {
    return static_cast<double>(found(column, side_of(column))) /
           static_cast<double>(std::clamp<std::size_t>(columns_[column].distinct(), 1, kRowsLookedUp));
  }

  void compare_with_graph() {
    const std::size_t node = choice_.node.value();
    const ColumnValues& chosen = columns_[node];
    const double share = share_found(node);
    for (std::size_t i = 0; i < std::min(used_.size(), kColumnsLookedUp); ++i) {
      const std::size_t other = used_[i];
      const ColumnValues& rival = columns_[other];
      if (other == node || other == choice_.label || !rival.all_different()) continue;
      const bool is_key = chosen.counts_rows() && names_nodes(rival.name()) && !names_relatives(rival.name()) &&
                          is_one_of(simplified(chosen.name()), "id key");
      const bool is_index = is_preface(other) && !chosen.all_different() && !names_nodes(chosen.name());
      if ((share > 0.5 && !is_key && !is_index) || share_found(other) <= std::max(0.5, share - 0.01)) continue;
      // Of two columns, the second may be classes that are numbers, beside ids that are misspelled.
      if (share > 0 || (used_.size() == 2 && chosen.all_different()))
        return doubt_node(other, "the graph has the values of");
      passed_over_ = used_.size() > 2 ? choice_.node : std::nullopt;
      choice_.node = other;
      if (rival.has_numbers() && !names_nodes(rival.name()) && !is_preface(other))
        doubt_node(node, "that is only because the graph has none of");
      return;
    }
  }

  void doubt_node(std::size_t other, std::string_view cause) {
    choice_.doubts.push_back(
        {Place(layout_.file),
         fmt::format("the nodes are read from {}, but {} {}", layout_.describe_column(choice_.node.value()), cause,
                     layout_.describe_column(other)),
         {phrase("if that has the nodes, use {}", option("node_column", layout_.choice_for(other)))}});
  }

  void choose_label() {
    std::vector<std::size_t> others = remaining();
    if (others.empty() && used_.size() == 2) others = {used_[used_[0] == choice_.node ? 1 : 0]};
    if (!choice_.label && !others.empty() && (others.size() == 1 || layout_.header.empty())) {
      choice_.label = others[0];
      if (others.size() > 1) choose_among_nameless(others);
    }
    if (!choice_.label || choice_.label == choice_.node) {
      Message question{Place(layout_.file), phrase("which column holds the labels? Choose with {} from {}",
                                                   option("label_column"), layout_.describe_columns())};
      const auto dated = std::ranges::find_if(others, [&](std::size_t column) { return columns_[column].has_dates(); });
      if (dated != others.end() && !choice_.time)
        question.remedies = {
            phrase("if the labels have times, use {}", option("time_column", layout_.choice_for(*dated)))};
      throw InputError(question);
    }
    if (!options_.label_column.empty()) return;
    if (columns_[*choice_.label].name() == "y" && others.size() > 1 && find_name(layout_.header, "x"))
      doubt_label("it may be a coordinate");
    if (lists_members(columns_[*choice_.label]))
      doubt_label("it seems to list the members of a class, where each node needs a row");
    if (find_role(layout_.header, Role::kSource) == choice_.node &&
        find_role(layout_.header, Role::kTarget) == choice_.label)
      doubt_label("the header is that of edges");
  }

  void choose_among_nameless(const std::vector<std::size_t>& others) {
    const auto is_binary = [&](std::size_t column) { return columns_[column].is_binary(); };
    const auto has_numbers = [&](std::size_t column) { return columns_[column].has_numbers(); };
    constexpr std::size_t kFewestFeatures = 3;
    // As Cora has it: an id, a 0 or 1 for each word, and the class.
    if (others.size() > kFewestFeatures && columns_[others.back()].has_words() &&
        std::all_of(others.begin(), others.end() - 1, is_binary)) {
      choice_.label = others.back();
    } else if (!columns_[others[0]].has_words() || !std::all_of(others.begin() + 1, others.end(), has_numbers)) {
      doubt_label(fmt::format("the table has {}; if a row lists the members of a class, give each node a row",
                              layout_.describe_columns()));
      choice_.doubts.back().remedies.push_back(layout_.if_too_long);
    }
  }

  // Lists of nodes, with none in two lists. A node's several labels come again in other rows.
  bool lists_members(const ColumnValues& labels) const {
    if (!in_graph_ || !labels.all_different() || labels.has_numbers()) return false;
    Row members;
    for (const std::string_view text : labels.values()) {
      const Row items = split_list(text);
      if (members.size() < kRowsLookedUp) members.insert(members.end(), items.begin(), items.end());
    }
    members.resize(std::min(members.size(), kRowsLookedUp));
    const auto is_list = [](std::string_view text) { return split_list(text).size() > 1; };
    return std::set(members.begin(), members.end()).size() == members.size() &&
           std::any_of(labels.values().begin(), labels.values().end(), is_list) &&
           std::all_of(members.begin(), members.end(), [&](const std::string& id) { return in_graph_("", id); });
  }

  void doubt_label(std::string_view cause) {
    choice_.doubts.push_back(
        {Place(layout_.file),
         fmt::format("the labels are read from {}, but {}", layout_.describe_column(choice_.label.value()), cause),
         {phrase("name their column with {}", option("label_column"))}});
  }

  const Layout& layout_;
  const LabelFileOptions& options_;
  const NodeTest& in_graph_;
  std::vector<ColumnValues> columns_;
  std::vector<std::size_t> used_;
  std::optional<std::size_t> passed_over_;  // a key that was first taken for the node
  LabelChoice choice_;
};

}  // namespace

LabelChoice choose_label_columns(const Layout& layout, const LabelFileOptions& options, const NodeTest& in_graph) {
  return Chooser(layout, options, in_graph).choose();
}

}  // namespace tvgraph::formats
