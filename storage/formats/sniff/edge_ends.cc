// The first two columns are the ends unless something shows that they cannot be. Where they could be, yet others are
// as likely, they stay the ends and the user is warned.
#include "storage/formats/sniff/edge_ends.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Pair = std::pair<std::size_t, std::size_t>;

constexpr std::size_t kColumnsTried = 64;
constexpr std::size_t kFewestTellingRows = 4;  // in fewer, a column counts the rows by chance

Ends ends_by_name(const Layout& layout, const EdgeFileOptions& options) {
  std::optional<std::size_t> source;
  std::optional<std::size_t> target;
  if (!options.source_column.empty()) source = layout.chosen_column(options.source_column, "source");
  if (!options.target_column.empty()) target = layout.chosen_column(options.target_column, "target");
  const bool chosen = source || target;
  const auto find_end = [&](Role role, std::optional<std::size_t> taken) {
    const std::optional<std::size_t> column = find_role(layout.header, role, taken);
    const bool is_time = column && layout.width > 2 && ColumnValues(layout, *column).has_dates();  // "start", "end"
    return is_time ? std::nullopt : column;
  };
  if (!source) source = find_end(Role::kSource, target);
  if (!target) target = find_end(Role::kTarget, source);
  if (!chosen && (!source || !target)) {
    const std::optional<ColumnPair> pair = find_pair(layout.header);
    // One usual name alone proves little.
    if (pair || std::max(source, target) > layout.first_column(2) + 1) source = target = std::nullopt;
    if (pair) {
      source = pair->first;
      target = pair->second;
    }
  }
  const auto has_arrow = [](const Row& row) { return row.size() == 3 && is_one_of(row[1], "-> -- <-> - =>"); };
  if (!source && !target && !layout.sample.empty() &&
      std::all_of(layout.sample.begin(), layout.sample.end(), has_arrow))
    return {.target = 2, .named = true};
  Ends ends{.source = source ? *source : layout.first_column(2, target), .named = chosen || (source && target)};
  ends.target = target ? *target : layout.first_column(2, ends.source);
  return ends;
}

// "start" and "end", or "from" and "to", stand after other columns, and hold numbers of which the second is never less.
bool spans_time(const Layout& layout, const Ends& ends) {
  const std::size_t last = std::max(ends.source, ends.target);
  return std::min(ends.source, ends.target) > layout.first_column(2) + 1 &&
         last < std::min(layout.width, kColumnsTried) && layout.sample.size() >= kFewestTellingRows &&
         is_one_of(simplified(layout.header[ends.source]), "start from") &&
         std::ranges::all_of(layout.sample, [&](const Row& row) {
           return last < row.size() && parse_number(row[ends.source]) &&
                  parse_number(row[ends.source]) <= parse_number(row[ends.target]);
         });
}

class Judge {
 public:
  Judge(const Layout& layout, Ends usual)
      : layout_(layout),
        columns_(survey_columns(layout, kColumnsTried)),
        ends_(std::move(usual)),
        left_(std::min(ends_.source, ends_.target)),
        right_(std::max(ends_.source, ends_.target)) {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (could_be_end(column)) candidates_.push_back(column);
    }
    for (const ColumnPair& pair : find_directed_pairs(layout.header)) {
      if (!named_ && could_be_end(pair.first) && could_be_end(pair.second)) named_ = {pair.first, pair.second};
    }
  }

  Ends decide() {
    if (named_ && std::minmax(named_->first, named_->second) == std::minmax(left_, right_)) return ends_;
    if (!usual_could_be_ends()) {
      choose_others();
    } else if (!pass_over_key() && !pass_over_relation()) {
      look_for_rivals();
    }
    return ends_;
  }

  // The usual two, if they are plainly ends; `others` are named so, but may be times.
  Ends prefer_to(const Ends& others) {
    const ColumnValues& left = columns_[left_];
    const ColumnValues& right = columns_[right_];
    if (!could_be_end(left_) || !could_be_end(right_)) return others;
    if (named_ == Pair{left_, right_} || (names_nodes(left.name()) && names_nodes(right.name())))
      return {left_, right_, true};
    ends_ = others;
    if (left.is_same_kind(right)) doubt("those may be times", Pair{left_, right_});
    return ends_;
  }

 private:
  // A column of ids may be in the range of Unix times too, but does not rise beside two that are alike.
  bool is_time(std::size_t column) const {
    if (!columns_[column].has_unix_times()) return columns_[column].has_dates();
    if (columns_[left_].has_unix_times() && columns_[right_].has_unix_times()) return false;
    if (column != left_ || names_nodes(columns_[column].name())) return column > right_;
    return right_ + 1 < columns_.size() && (columns_[right_].is_like(columns_[right_ + 1]) ||
                                            (columns_[right_].has_words() && columns_[right_ + 1].has_words()));
  }

  bool could_be_end(std::size_t column) const {
    const ColumnValues& values = columns_[column];
    const bool is_key =
        (names_row_key(values.name()) || (column == 0 && !layout_.header.empty() && values.name().empty())) &&
        values.all_different();
    return values.filled() > 0 && !is_key && !is_time(column) && !values.has_fractions() &&
           !names_property(values.name()) && !names_role(values.name(), Role::kWeight) &&
           !values.values().begin()->starts_with('{');
  }

  bool usual_could_be_ends() const {
    if (could_be_end(left_) && could_be_end(right_)) return true;
    const ColumnValues& left = columns_[left_];
    const ColumnValues& right = columns_[right_];
    return candidates_.size() < 2 || (left.has_fractions() && right.has_fractions() && layout_.header.empty()) ||
           (left.is_like(right) && !left.has_numbers() && !left.has_dates());
  }

  std::optional<Pair> find_alike() const {
    for (const std::size_t second : candidates_) {
      for (const std::size_t first : candidates_) {
        if (first < second && !(first == left_ && second == right_) && columns_[first].is_like(columns_[second]))
          return Pair{first, second};
      }
    }
    return std::nullopt;
  }

  void choose_others() {
    const std::optional<Pair> alike = find_alike();
    const Pair first_two = {candidates_[0], candidates_[1]};
    const bool skips_empty = columns_[left_].filled() == 0 || columns_[right_].filled() == 0;
    const bool only_two = candidates_.size() == 2 && (!layout_.header.empty() || columns_[left_].has_dates());
    const bool by_names =
        names_nodes(columns_[first_two.first].name()) && names_nodes(columns_[first_two.second].name());
    move_to(named_.value_or(skips_empty || by_names ? first_two : alike.value_or(first_two)));
    if (!named_ && !alike && !skips_empty && !only_two && !by_names)
      doubt("the first two cannot both be", std::nullopt);
  }

  // A table's own key, or pandas' index, before the ends.
  bool pass_over_key() {
    const ColumnValues& key = columns_[left_];
    const bool counts = key.counts_rows() && key.filled() >= kFewestTellingRows;
    const bool named_so = key.all_different() && is_one_of(simplified(key.name()), "id key pk no nr uuid");
    const bool heads_list = key.all_different() && layout_.header.empty() && layout_.width > 4 && could_be_end(2);
    if ((!counts && !named_so && !heads_list) || candidates_.size() < 3 || candidates_[0] != left_) return false;
    const Pair next = named_.value_or(Pair{candidates_[1], candidates_[2]});
    const ColumnValues& first = columns_[next.first];
    const ColumnValues& second = columns_[next.second];
    if (!first.is_same_kind(second) || (names_nodes(key.name()) && !named_so)) return false;
    const bool both_nodes = names_nodes(first.name()) && names_nodes(second.name()) && !names_relatives(first.name());
    if (named_ || (key.has_numbers() && first.has_words() && first.is_like(second)) || (named_so && both_nodes)) {
      move_to(next);
      if (!named_ && name_two_kinds(first.name(), second.name()))
        doubt(layout_.describe_column(left_) + " is taken for the rows' key", Pair{left_, right_});
      return true;
    }
    // Weights take few values; and in a path, the second column counts too.
    constexpr std::size_t kManyValues = 20;
    const bool varied = second.distinct() >= std::clamp<std::size_t>(second.filled() / 2, 3, kManyValues);
    if (first.has_words() && key.is_like(first)) return false;
    if (!first.has_words() && (!varied || (first.counts_rows() && !second.counts_rows()))) return false;
    doubt(layout_.describe_column(left_) + " may only number the rows", next);
    if (layout_.header.empty() && layout_.width > 3) {
      ends_.doubt.value().remedies.push_back(
          phrase("if each row is a node and its neighbours, use {}", option("format", "adjlist")));
    }
    return true;
  }

  // "P1 binds P2"
  bool pass_over_relation() {
    if (right_ + 1 == columns_.size() || !could_be_end(right_ + 1)) return false;
    const ColumnValues& left = columns_[left_];
    const ColumnValues& middle = columns_[right_];
    const ColumnValues& last = columns_[right_ + 1];
    if (!middle.has_words() || names_nodes(middle.name()) || !left.is_same_kind(last) ||
        middle.shared_with(left) + middle.shared_with(last) > 0)
      return false;
    const bool only_one = middle.distinct() == 1 && middle.filled() > 1;
    if (left.is_like(last) && (left.has_words() || only_one)) {
      move_to({left_, right_ + 1});
      if (left.has_words() || is_one_of(*middle.values().begin(), "pp pd pr")) return true;
      doubt(layout_.describe_column(right_) + " is taken for the name of a relation", Pair{left_, right_});
      return true;
    }
    constexpr std::size_t kMostRatings = 10;
    if (2 * middle.distinct() > std::min(left.distinct(), last.distinct()) ||
        (last.has_numbers() && last.distinct() <= kMostRatings))
      return false;
    doubt(layout_.describe_column(right_) + " may name a relation", Pair{left_, right_ + 1});
    return true;
  }

  void look_for_rivals() {
    const ColumnValues& left = columns_[left_];
    const ColumnValues& right = columns_[right_];
    if (left.is_binary() && right.is_binary() && left.filled() > 2 && layout_.width > 3)
      return doubt("they hold only 0 and 1; a matrix must be square, with its rows in its columns' order",
                   std::nullopt);
    if (left.is_like(right) || (left.shared_with(right) > 0 && !named_)) return;
    if (named_) return doubt("two others are named as ends are", named_);
    if (names_nodes(left.name()) && names_nodes(right.name())) return;
    if (left.has_unix_times() && !right.has_unix_times() && candidates_.size() > 2)
      return doubt(layout_.describe_column(left_) + " may be a time", Pair{candidates_[1], candidates_[2]});
    if (const std::optional<Pair> alike = find_alike())
      doubt("they have no value in common, where two others have", alike);
  }

  void move_to(Pair pair) { ends_ = {.source = pair.first, .target = pair.second, .moved = true}; }

  void doubt(const std::string& cause, std::optional<Pair> others) {
    Message message{Place(layout_.file),
                    fmt::format("the edges are read from {} to {}, but {}", layout_.describe_column(ends_.source),
                                layout_.describe_column(ends_.target), cause)};
    if (others)
      message.remedies.push_back(
          phrase("if those are not the ends, use {}", ends_options(layout_, others->first, others->second)));
    message.remedies.push_back(phrase("name the ends with {} and {}", option("source"), option("target")));
    ends_.doubt = std::move(message);
  }

  const Layout& layout_;
  std::vector<ColumnValues> columns_;
  Ends ends_;
  std::size_t left_;  // of the usual two
  std::size_t right_;
  std::vector<std::size_t> candidates_;
  std::optional<Pair> named_;
};

}  // namespace

Phrase ends_options(const Layout& layout, std::size_t source, std::size_t target) {
  return phrase("{} {}", option("source", layout.choice_for(source)), option("target", layout.choice_for(target)));
}

Ends choose_ends(const Layout& layout, const EdgeFileOptions& options) {
  Ends ends = ends_by_name(layout, options);
  if (ends.named && options.source_column.empty() && options.target_column.empty() && spans_time(layout, ends)) {
    const Ends first_two{.source = layout.first_column(2), .target = layout.first_column(2) + 1};
    return Judge(layout, first_two).prefer_to(ends);
  }
  const bool judged = !ends.named && layout.width > 2 && !layout.sample.empty() && layout.konect_kind().empty() &&
                      std::max(ends.source, ends.target) < std::min(layout.width, kColumnsTried);
  return judged ? Judge(layout, ends).decide() : ends;
}

}  // namespace tvgraph::formats
