#include "storage/formats/sniff/two_kinds.h"

#include <fmt/format.h>

#include <bit>

#include "storage/base/phrase.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

std::uint64_t in_reading_order(std::uint64_t key) { return __builtin_bswap64(key) >> (std::countl_zero(key | 1) & ~7); }

std::optional<std::uint64_t> number_of(std::uint64_t ordered) {
  const std::uint64_t key = in_reading_order(ordered);
  return parse_whole(EdgeBatch::short_id(key));
}

// A user, an item, one to five stars, and a time.
bool has_ratings(const Layout& layout) {
  const ColumnValues stars(layout, 2);
  const auto is_stars = [](std::string_view text) {
    return text[0] <= '5' && is_digit(text[0]) && (text.size() == 1 || text[1] == '.');
  };
  return layout.width == 4 && ColumnValues(layout, 3).has_unix_times() && stars.distinct() > 1 &&
         std::all_of(stars.values().begin(), stars.values().end(), is_stars);
}

}  // namespace

TwoKindsWatch::TwoKindsWatch(const Layout& layout, const Ends& ends) : layout_(layout), ends_(ends) {
  const ColumnValues source(layout, ends.source);
  const ColumnValues target(layout, ends.target);
  named_apart_ = name_two_kinds(source.name(), target.name());
  has_ratings_ = layout.header.empty() && has_ratings(layout);
  // A comment above the rows, as SNAP and KONECT have, comes with a graph of one kind.
  const bool nameless = (layout.header.empty() || all_digits(source.name())) && layout.first_comment.empty();
  watching_ = source.has_whole_numbers() && target.has_whole_numbers() && (named_apart_ || nameless);
}

void TwoKindsWatch::observe(const EdgeBatch& batch) {
  if (!watching_) return;
  const std::vector<std::uint64_t>& keys = batch.keys();
  std::array<Range, 2> ranges = ranges_;
  std::uint64_t loops = 0;
  for (std::size_t i = 0; i < keys.size(); i += 2) {
    if (((keys[i] | keys[i + 1]) & EdgeBatch::kHashed) != 0) continue;
    for (std::size_t end = 0; end < 2; ++end) {
      const std::uint64_t id = in_reading_order(keys[i + end]);
      ranges[end] = {std::min(ranges[end].least, id), std::max(ranges[end].most, id)};
    }
    loops += keys[i] == keys[i + 1] ? 1 : 0;
  }
  ranges_ = ranges;
  loops_ += loops;
  edges_ += batch.size();
}

void TwoKindsWatch::report(const Context& context) const {
  const std::uint64_t shared_from = std::max(ranges_[0].least, ranges_[1].least);
  const std::uint64_t shared_to = std::min(ranges_[0].most, ranges_[1].most);
  if (!watching_ || shared_from > shared_to) return;
  // With no names to go by: both count from the start, one goes much further, and they meet in a row about as often
  // as unrelated numbers would.
  const auto shorter = static_cast<double>(number_of(shared_to).value_or(0));
  const auto longer = static_cast<double>(number_of(std::max(ranges_[0].most, ranges_[1].most)).value_or(0));
  const double by_chance = static_cast<double>(edges_) / std::max(longer, 1.0);
  const auto loops = static_cast<double>(loops_);
  const bool numbered_apart = number_of(shared_from).value_or(2) <= 1 && shorter < 0.8 * longer && loops_ > 1 &&
                              loops > by_chance / 5 && loops < 5 * by_chance;
  if (!named_apart_ && !has_ratings_ && !numbered_apart) return;
  context.warn(
      Place(layout_.file),
      fmt::format("{} and {} seem to number two kinds of node, but the same number in both is read as one node",
                  layout_.describe_column(ends_.source), layout_.describe_column(ends_.target)),
      {phrase("if they are two kinds, use {}", option("bipartite"))});
}

}  // namespace tvgraph::formats
