#include "storage/neighbours/sparse_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tvgraph::neighbours {
namespace {

using Entry = VectorFile::Entry;

constexpr std::size_t kShardEntries = 1 << 19;  // and rows; as with a Shard, it does not depend on the budget
constexpr double kWorkOfARow = 40000;           // entries of the lists that it visits, over all shards
constexpr std::size_t kLeastWork = 256;         // in one shard
constexpr double kCompared = 120;               // more of the likeliest rows than are wanted, over all shards
constexpr std::size_t kQueriesOfATask = 64;

class SparseShard {
 public:
  // Takes rows from `source` until it is full.
  SparseShard(const VectorFile& file, SpillReader& source) : list_starts_(file.length() + 1) {
    std::vector<Entry> row;
    while (!source.done() && entries_.size() + rows_.size() < kShardEntries) {
      file.read_entries(rows_.emplace_back(source.get<Node>()), row);
      entries_.insert(entries_.end(), row.begin(), row.end());
      starts_.push_back(static_cast<std::uint32_t>(entries_.size()));
    }
    for (const Entry& entry : entries_) ++list_starts_[entry.index + 1];
    std::partial_sum(list_starts_.begin(), list_starts_.end(), list_starts_.begin());
    lists_.resize(entries_.size());
    std::vector<std::uint32_t> next = list_starts_;
    for (std::uint32_t place = 0; place < rows_.size(); ++place) {
      for (const Entry& entry : row_at(place)) lists_[next[entry.index]++] = {place, entry.value};
    }
    // The rows in which an axis counts most come first.
    for (std::size_t axis = 0; axis < file.length(); ++axis) {
      std::stable_sort(lists_.begin() + list_starts_[axis], lists_.begin() + list_starts_[axis + 1],
                       [](const Entry& a, const Entry& b) { return std::abs(a.value) > std::abs(b.value); });
    }
  }

  std::size_t size() const { return rows_.size(); }
  std::size_t length() const { return list_starts_.size() - 1; }
  Node node_at(std::size_t place) const { return rows_[place]; }
  std::span<const Entry> row_at(std::size_t place) const {
    return {entries_.data() + starts_[place], entries_.data() + starts_[place + 1]};
  }
  // Its entries have a row's place for their index.
  std::span<const Entry> list_of(std::size_t axis) const {
    return {lists_.data() + list_starts_[axis], lists_.data() + list_starts_[axis + 1]};
  }

 private:
  std::vector<Node> rows_;
  std::vector<std::uint32_t> starts_ = {0};
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> list_starts_;
  std::vector<Entry> lists_;
};

// For one thread.
class Searcher {
 public:
  Searcher(const SparseShard& shard, std::size_t count)
      : shard_(shard), count_(count), products_(shard.size()), touched_(shard.size() + 1), query_(shard.length()) {}

  // Visits at most `work` entries of the lists, and compares the `compared` rows that these favour.
  std::vector<Neighbour> search(Node row, std::span<const Entry> entries, std::size_t work, std::size_t compared) {
    const bool exact = count_terms(entries, 0) <= work;
    const auto [partly, wholly] = exact ? std::pair(0.0F, 0.0F) : least_terms_within(entries, work);
    const std::size_t surely = count_terms(entries, wholly);
    // Where most rows will have a term, it is quicker to look at all than to list those.
    const bool lists = 4 * surely < shard_.size();
    work -= surely;
    std::size_t touched = 0;
    for (const Entry& entry : entries) {
      const std::span<const Entry> terms = terms_from(entry, partly);
      const std::size_t sure = terms_from(entry, wholly).size();
      const std::size_t more = std::min(terms.size() - sure, work);
      work -= more;
      const float factor = entry.value;
      float* const products = products_.data();
      if (!lists) {
        for (const auto [place, value] : terms.first(sure + more)) products[place] += factor * value;
        continue;
      }
      for (const auto [place, value] : terms.first(sure + more)) {
        touched_[touched] = place;
        touched += products[place] == 0 ? 1 : 0;
        const float sum = products[place] + factor * value;
        products[place] = sum == 0 ? -1e-20F : sum;  // so that no row is listed twice
      }
    }
    likeliest_.clear();
    const std::size_t wanted = exact ? count_ + 1 : compared;
    float least = 0;
    const auto consider = [&](std::uint32_t place) {
      const float product = std::exchange(products_[place], 0.0F);
      if (product <= least) [[likely]]
        return;
      offer({-product, place}, wanted, likeliest_);
      if (likeliest_.size() == wanted) least = -likeliest_.back().squared_distance;
    };
    std::for_each_n(touched_.begin(), touched, consider);
    for (std::uint32_t place = 0; !lists && place < products_.size(); ++place) consider(place);
    // A row that shares an axis with too few is joined to any.
    for (std::size_t i = 0; likeliest_.size() <= count_ && i < shard_.size(); ++i) {
      const auto place = static_cast<std::uint32_t>((row + i) % shard_.size());
      if (std::ranges::count(likeliest_, place, &Neighbour::row) == 0) likeliest_.push_back({0, place});
    }
    return nearest_of_likeliest(row, entries);
  }

 private:
  // The start of an entry's list, whose products with it are at least that large.
  std::span<const Entry> terms_from(const Entry& entry, float least) const {
    const std::span<const Entry> list = shard_.list_of(entry.index);
    const auto is_large = [&](const Entry& other) { return std::abs(entry.value * other.value) >= least; };
    return {list.begin(), least == 0 ? list.end() : std::ranges::partition_point(list, is_large)};
  }

  std::size_t count_terms(std::span<const Entry> entries, float least) const {
    std::size_t terms = 0;
    for (const Entry& entry : entries) terms += terms_from(entry, least).size();
    return terms;
  }

  // Two sizes close together, of which only the second leaves few enough terms.
  std::pair<float, float> least_terms_within(std::span<const Entry> entries, std::size_t work) const {
    constexpr int kSteps = 8;
    float low = 1e-5F;
    float high = 1.01F;
    for (int step = 0; step < kSteps; ++step) {
      const float middle = std::sqrt(low * high);
      (count_terms(entries, middle) <= work ? high : low) = middle;
    }
    return {low, high};
  }

  std::vector<Neighbour> nearest_of_likeliest(Node row, std::span<const Entry> entries) {
    for (const Entry& entry : entries) query_[entry.index] = entry.value;
    std::vector<Neighbour> nearest;
    for (const Neighbour& each : likeliest_) {
      double product = 0;
      for (const Entry& entry : shard_.row_at(each.row)) product += double{query_[entry.index]} * entry.value;
      if (shard_.node_at(each.row) != row)
        offer({static_cast<float>(std::max(2 - 2 * product, 0.0)), shard_.node_at(each.row)}, count_, nearest);
    }
    for (const Entry& entry : entries) query_[entry.index] = 0;
    return nearest;
  }

  const SparseShard& shard_;
  std::size_t count_;
  std::vector<float> products_;  // with the query, so far
  std::vector<std::uint32_t> touched_;
  std::vector<float> query_;
  std::vector<Neighbour> likeliest_;
};

}  // namespace

Probes search_sparse_rows(const VectorFile& file, std::size_t count, const Context& context, Findings& findings) {
  constexpr std::size_t kQueriesAtOnce = 1 << 14;
  Probes probes(file);
  const std::size_t lanes = std::clamp<std::size_t>(context.workspace() / 4 / (4 * kMiB), 1, context.threads());
  std::uint64_t done = 0;
  for (SpillReader source = file.rows(); !source.done();) {
    const SparseShard shard(file, source);
    const double share = static_cast<double>(shard.size()) / static_cast<double>(file.size());
    const std::size_t work = std::max(kLeastWork, static_cast<std::size_t>(share * kWorkOfARow));
    const std::size_t compared = count + 1 + static_cast<std::size_t>(share * kCompared);
    std::vector<Searcher> searchers(lanes, Searcher(shard, count));
    std::vector<Node> rows;
    for (SpillReader queries = file.rows(); !queries.done(); rows.clear()) {
      while (!queries.done() && rows.size() < kQueriesAtOnce) rows.push_back(queries.get<Node>());
      context.parallel_for(lanes, [&](std::size_t lane) {
        std::vector<Entry> entries;
        std::string found;
        for (std::size_t first = lane * kQueriesOfATask; first < rows.size(); first += lanes * kQueriesOfATask) {
          context.throw_if_cancelled();
          for (const Node row : std::span(rows).subspan(first, std::min(kQueriesOfATask, rows.size() - first))) {
            file.read_entries(row, entries);
            Findings::encode(row, searchers[lane].search(row, entries, work, compared), found);
            const auto probe = std::ranges::lower_bound(probes.rows, row);
            if (probe == probes.rows.end() || *probe != row) continue;
            for (const Neighbour& each : searchers[lane].search(row, entries, SIZE_MAX, compared))
              offer(each, count, probes.nearest[probe - probes.rows.begin()]);
          }
          findings.add(found);
          found.clear();
        }
      });
      done += static_cast<std::uint64_t>(share * static_cast<double>(rows.size()));
      context.progress({"finding neighbours", "rows", done, file.size()});
    }
  }
  return probes;
}

}  // namespace tvgraph::neighbours
