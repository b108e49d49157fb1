#include "storage/neighbours/dense_search.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "storage/base/bytes.h"
#include "storage/neighbours/inverted_file.h"

namespace tvgraph::neighbours {
namespace {

using List = InvertedFile::List;
using Shard = InvertedFile::Shard;

constexpr double kAlwaysExactRows = 4096;
constexpr double kExactWork = 2e10;  // pairs of rows, times their length
constexpr std::size_t kMostCellsOfARow = 16;
// The shares of the probes' neighbours that may lie in farther cells, and in farther lists.
constexpr double kLostInCells = 0.003;
constexpr double kLostInLists = 0.015;
constexpr std::size_t kLeastLists = 3;
constexpr std::size_t kLeastTaskBytes = 4 * kMiB;
constexpr std::size_t kMostTaskBytes = 16 * kMiB;
constexpr Node kNoRow = ~Node{0};

bool is_searched_exactly(const VectorFile& file) {
  const auto rows = static_cast<double>(file.size());
  return rows <= kAlwaysExactRows || rows * rows * static_cast<double>(file.length()) <= kExactWork;
}

// A row visits its nearest `cells`, or more if those have too few rows. In them it visits the lists whose centres lie
// within its core, and those whose remoteness is at most `lists`.
struct Reach {
  std::size_t cells;
  float lists;
};

// For each query, its `count` nearest cells; the first is its own.
std::vector<std::vector<Neighbour>> nearest_cells(const Cells& cells, const Vectors& queries, std::size_t count) {
  const std::vector<std::uint32_t> all = places_between(0, cells.size());
  std::vector<std::vector<Neighbour>> nearest(queries.size());
  cells.centres().compare(queries, places_between(0, queries.size()),
                          [&](std::uint32_t i, std::span<const float> distances, float least) {
                            offer_rows(distances, least, all, kNoRow, count, nearest[i]);
                          });
  return nearest;
}

// By how much a list's centre lies outside a row's core, in squared distances, beside what the list's radius and the
// distance of the row's farthest neighbour can make up for.
float remoteness(float squared_distance, float core, const List& list, float farthest) {
  return squared_distance <= core ? 0 : (squared_distance - core) / (list.radius * farthest);
}

// A row's core is the squared distance within which its own shard has the centres of a few lists, with more than
// `count` rows. It is infinite where there are not that many.
void measure_cores(const InvertedFile& index, const Shard& own, const Vectors& queries,
                   std::span<const std::uint32_t> places, std::size_t count, std::vector<float>& cores) {
  VectorBlock centres(queries.length);
  const std::vector<List> lists = index.read_lists(own, centres);
  std::vector<float> left;
  centres.compare(queries, places, [&](std::uint32_t i, std::span<const float> distances, float /*least*/) {
    left.assign(distances.begin(), distances.end());
    cores[i] = 0;
    for (std::size_t taken = 0, rows = 0; (taken < kLeastLists || rows <= count) && cores[i] < HUGE_VALF; ++taken) {
      const auto nearest = std::ranges::min_element(left);
      cores[i] = std::exchange(*nearest, HUGE_VALF);
      rows += lists[nearest - left.begin()].rows;
    }
  });
}

struct Place {
  std::size_t shard = 0;
  std::size_t list = 0;
};

// Of the probes and their neighbours.
std::unordered_map<Node, Place> find_places(const InvertedFile& index, std::size_t length, const Probes& probes) {
  std::unordered_map<Node, Place> places;
  for (std::size_t i = 0; i < probes.rows.size(); ++i) {
    places.emplace(probes.rows[i], Place());
    for (const Neighbour& each : probes.nearest[i]) places.emplace(each.row, Place());
  }
  VectorBlock centres(length);
  for (std::size_t shard = 0; shard < index.shards().size(); ++shard) {
    const std::vector<List> lists = index.read_lists(index.shards()[shard], centres);
    for (std::size_t list = 0; list < lists.size(); ++list) {
      for (const Node row : index.read_rows(lists[list])) {
        if (const auto found = places.find(row); found != places.end()) found->second = {shard, list};
      }
    }
  }
  return places;
}

template <class T>
T all_but(double share, std::vector<T> needed) {
  std::ranges::sort(needed, std::greater());
  return needed[static_cast<std::size_t>(share * static_cast<double>(needed.size()))];
}

Reach choose_reach(const VectorFile& file, const InvertedFile& index, const Probes& probes, std::size_t count,
                   const Context& context) {
  const std::unordered_map<Node, Place> places = find_places(index, file.length(), probes);
  const Vectors queries = file.read(probes.rows);
  const auto cells = nearest_cells(index.cells(), queries, kMostCellsOfARow);
  std::vector<std::size_t> needed_cells = {1};
  std::vector<float> needed_lists = {0};
  std::vector<float> cores(queries.size());
  VectorBlock centres(file.length());
  for (std::uint32_t i = 0; i < queries.size(); ++i) {
    context.throw_if_cancelled();
    measure_cores(index, index.shards()[places.at(probes.rows[i]).shard], queries, {&i, 1}, count, cores);
    for (const Neighbour& each : probes.nearest[i]) {
      const Place place = places.at(each.row);
      const Shard& shard = index.shards()[place.shard];
      const auto cell = std::ranges::find(cells[i], shard.cell, &Neighbour::row);
      needed_cells.push_back(std::min<std::size_t>(cell - cells[i].begin() + 1, kMostCellsOfARow));
      if (cell == cells[i].end()) continue;
      const List list = index.read_lists(shard, centres)[place.list];
      centres.compare(queries, {&i, 1},
                      [&](std::uint32_t /*query*/, std::span<const float> distances, float /*least*/) {
                        needed_lists.push_back(remoteness(distances[place.list], cores[i], list,
                                                          std::sqrt(probes.nearest[i].back().squared_distance)));
                      });
    }
  }
  return {all_but(kLostInCells, needed_cells), all_but(kLostInLists, needed_lists)};
}

// The search for some rows of one shard, which read each list once between them.
class Search {
 public:
  Search(const VectorFile& file, const InvertedFile& index, std::vector<Node> rows, std::size_t count)
      : index_(index),
        count_(count),
        rows_(std::move(rows)),
        queries_(file.read(rows_)),
        cores_(rows_.size()),
        nearest_(rows_.size()),
        block_(file.length()) {}

  void run(const Shard& own, const Reach& reach, const Context& context) {
    measure_cores(index_, own, queries_, places_between(0, rows_.size()), count_, cores_);
    std::vector<std::vector<std::uint32_t>> visitors(index_.cells().size());
    std::uint32_t place = 0;
    for (const std::vector<Neighbour>& cells :
         nearest_cells(index_.cells(), queries_, std::max(reach.cells, kMostCellsOfARow))) {
      for (std::size_t i = 0, rows = 0; i < cells.size() && (i < reach.cells || rows <= count_); ++i) {
        visitors[cells[i].row].push_back(place);
        rows += index_.cells().rows_in(cells[i].row);
      }
      ++place;
    }
    // The nearer lists come first, since the neighbours in them rule out farther ones.
    visit(own, visitors[own.cell], /*outside=*/false, 0, context);
    visit(own, visitors[own.cell], /*outside=*/true, reach.lists, context);
    for (const Shard& shard : index_.shards()) {
      if (&shard != &own && !visitors[shard.cell].empty())
        visit(shard, visitors[shard.cell], /*outside=*/false, reach.lists, context);
    }
  }

  void report(Findings& findings) const {
    std::string found;
    for (std::size_t i = 0; i < rows_.size(); ++i, found.clear()) {
      Findings::encode(rows_[i], nearest_[i], found);
      findings.add(found);
    }
  }

 private:
  // Those of its lists that lie outside the core if `outside`, and otherwise all, up to that remoteness.
  void visit(const Shard& shard, std::span<const std::uint32_t> visitors, bool outside, float reach,
             const Context& context) {
    const std::vector<List> lists = index_.read_lists(shard, block_);
    std::vector<std::vector<std::uint32_t>> of_list(lists.size());
    block_.compare(queries_, visitors, [&](std::uint32_t i, std::span<const float> distances, float /*least*/) {
      const float farthest = std::sqrt(nearest_[i].empty() ? 0 : nearest_[i].back().squared_distance);
      for (std::size_t list = 0; list < lists.size(); ++list) {
        if (distances[list] <= cores_[i]
                ? !outside
                : reach > 0 && remoteness(distances[list], cores_[i], lists[list], farthest) <= reach)
          of_list[list].push_back(i);
      }
    });
    for (std::size_t list = 0; list < lists.size(); ++list) {
      if (of_list[list].empty()) continue;
      context.throw_if_cancelled();
      const std::vector<Node> rows = index_.read_rows(lists[list]);
      index_.read_vectors(lists[list], block_);
      block_.compare(queries_, of_list[list], [&](std::uint32_t i, std::span<const float> distances, float least) {
        offer_rows(distances, least, rows, rows_[i], count_, nearest_[i]);
      });
    }
  }

  const InvertedFile& index_;
  std::size_t count_;
  std::vector<Node> rows_;
  Vectors queries_;
  std::vector<float> cores_;
  std::vector<std::vector<Neighbour>> nearest_;
  VectorBlock block_;
};

// Some consecutive rows of a shard.
struct Task {
  const Shard* shard;
  std::uint64_t first;
  std::size_t rows;
};

// The larger a task, the fewer times the lists are read. What a row finds does not depend on its task.
std::vector<Task> plan_tasks(const InvertedFile& index, std::size_t row_bytes, std::size_t task_bytes,
                             std::size_t lanes) {
  constexpr std::size_t kLeastOfALane = 8;
  std::vector<Task> tasks;
  for (const Shard& shard : index.shards()) {
    // A row may visit every list of a shard, and a growing vector may have twice the room that it needs.
    const std::size_t bytes = shard.rows * (row_bytes + 2 * shard.lists * sizeof(std::uint32_t));
    const std::size_t parts =
        std::min<std::size_t>(shard.rows, std::max(divide_up(bytes, std::max(task_bytes, kLeastTaskBytes)),
                                                   divide_up(kLeastOfALane * lanes, index.shards().size())));
    for (std::size_t i = 0; i < parts; ++i) {
      const std::size_t first = i * shard.rows / parts;
      tasks.push_back({&shard, shard.first + first, (i + 1) * shard.rows / parts - first});
    }
  }
  return tasks;
}

}  // namespace

std::optional<Probes> search_dense_rows(const VectorFile& file, std::size_t count, const Context& context,
                                        Findings& findings) {
  std::optional<Probes> probes;
  if (!is_searched_exactly(file)) probes.emplace(file, count, context);
  const InvertedFile index(file, context);
  const Reach reach =
      probes ? choose_reach(file, index, *probes, count, context) : Reach{index.cells().size(), HUGE_VALF};

  const std::size_t memory = context.workspace() / 2;
  const std::size_t lanes = std::clamp<std::size_t>(memory / kLeastTaskBytes / 2, 1, context.threads());
  const std::vector<Task> tasks =
      plan_tasks(index, file.length() * sizeof(float) + 2 * (count + kMostCellsOfARow) * sizeof(Neighbour),
                 std::min(memory / lanes / 2, kMostTaskBytes), lanes);
  std::atomic<std::size_t> next = 0;
  std::atomic<std::uint64_t> done = 0;
  context.parallel_for(lanes, [&](std::size_t /*lane*/) {
    for (std::size_t i = next++; i < tasks.size(); i = next++) {
      Search search(file, index, index.cells().rows(tasks[i].first, tasks[i].rows), count);
      search.run(*tasks[i].shard, reach, context);
      search.report(findings);
      context.progress({"finding neighbours", "rows", done += tasks[i].rows, file.size()});
    }
  });
  return probes;
}

}  // namespace tvgraph::neighbours
