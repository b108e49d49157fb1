#include "algorithms/relations/known_labels.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "storage/base/random.h"

namespace tvgraph {
namespace {

constexpr std::size_t kBlobLabels = 16384;

}  // namespace

KnownLabels::KnownLabels(const Database& database, const Table& table)
    : header_(load<Header>(database.read(table, 0).bytes().data())), labels_(header_.labels) {
  for (std::size_t first = 0; first < labels_.size(); first += kBlobLabels) {
    database.read(table, 1 + first / kBlobLabels)
        .bytes()
        .copy(reinterpret_cast<char*>(&labels_[first]), (labels_.size() - first) * sizeof(Label));
  }
  index();
}

Table KnownLabels::store(Database& database) const {
  TableWriter table(database, Family::kResults);
  table.append(bytes_of(header_));
  for (std::size_t first = 0; first < labels_.size(); first += kBlobLabels)
    table.append(bytes_of(&labels_[first], std::min(kBlobLabels, labels_.size() - first)));
  return table.finish();
}

double KnownLabels::known_from(double time) const {
  return time == kAlways ? time : std::max(time + header_.delay, std::nextafter(time, HUGE_VAL));
}

// Values are rounded, so that their sums are exact in any order.
void KnownLabels::add(Node node, double time, float value) {
  constexpr float kSteps = 1 << 16;
  labels_.push_back({known_from(time), node, std::round(value * kSteps) / kSteps});
}

void KnownLabels::index() {
  labels_.shrink_to_fit();
  header_.labels = labels_.size();
  if (labels_.empty()) return;
  while (std::uint64_t{labels_.back().node} >> shift_ > labels_.size()) ++shift_;
  starts_.assign((std::uint64_t{labels_.back().node} >> shift_) + 2, 0);
  for (const Label& label : labels_) ++starts_[(std::uint64_t{label.node} >> shift_) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::span<const KnownLabels::Label> KnownLabels::of(Node node) const {
  const std::uint64_t range = std::uint64_t{node} >> shift_;
  if (range + 1 >= starts_.size()) return {};
  const auto found = std::ranges::equal_range(labels_.begin() + starts_[range], labels_.begin() + starts_[range + 1],
                                              node, {}, &Label::node);
  return {found.begin(), found.end()};
}

float KnownLabels::target(std::span<const Label> set, std::uint32_t k) const {
  if (header_.of_values != 0) return set[0].value;
  return std::ranges::count(set, static_cast<float>(k), &Label::value) > 0 ? 1 : 0;
}

std::span<const KnownLabels::Label> KnownLabels::take_set(std::span<const Label>& labels) {
  std::size_t count = 1;
  while (count < labels.size() && labels[count].known == labels[0].known) ++count;
  return std::exchange(labels, labels.subspan(count)).first(count);
}

std::uint32_t KnownLabels::part_of(Node node) { return quick_hash(mix(~std::uint64_t{node})) % kParts; }

bool KnownLabels::has(Node node, double time) const {
  return std::ranges::binary_search(of(node), known_from(time), {}, &Label::known);
}

}  // namespace tvgraph
