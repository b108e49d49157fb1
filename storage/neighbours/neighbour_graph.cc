#include "storage/neighbours/neighbour_graph.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "storage/base/phrase.h"
#include "storage/neighbours/dense_search.h"
#include "storage/neighbours/sparse_search.h"

namespace tvgraph {
namespace {

using namespace neighbours;

constexpr double kPoorRecall = 0.8;
// A weight is exp(-kSharpness d^2 / D^2), where D is the distance of the farthest neighbour.
constexpr float kSharpness = 7;

// The share of the probes' true neighbours that are found. One as near as the farthest of them is as good.
class Recall {
 public:
  explicit Recall(const Probes* probes) : probes_(probes) {}

  void add(Node row, const std::vector<Neighbour>& nearest) {
    if (probes_ == nullptr || next_ == probes_->rows.size() || probes_->rows[next_] != row) return;
    const std::vector<Neighbour>& truth = probes_->nearest[next_++];
    wanted_ += static_cast<double>(truth.size());
    for (const Neighbour& each : nearest) found_ += each.squared_distance <= truth.back().squared_distance ? 1 : 0;
  }
  double share() const { return wanted_ > 0 ? found_ / wanted_ : 1; }

 private:
  const Probes* probes_;
  std::size_t next_ = 0;
  double wanted_ = 0;
  double found_ = 0;
};

void join(Node node, std::span<const Neighbour> nearest, std::size_t count, Spill& edges) {
  for (const auto& [squares, row] : nearest.first(std::min(count, nearest.size()))) {
    const float farthest = nearest.back().squared_distance;
    edges.put(NeighbourGraph::Edge{node, row, farthest > 0 ? std::exp(-kSharpness * (squares / farthest)) / 2 : 1});
  }
}

}  // namespace

NeighbourGraph::NeighbourGraph(const Database& database, const FeatureInfo& features, std::uint64_t nodes,
                               std::uint32_t count, std::optional<bool> cosine, const Context& context)
    : edges_(context.temp_dir()) {
  const Embedding embedding(database, features, nodes, cosine);
  rule = {count, embedding.cosine};
  context.note("there are no edges, so each row is joined to its nearest, " + embedding.describe(),
               {phrase("see {} and {}", option("neighbours"), option("metric"))});
  const VectorFile file(database, features, nodes, embedding, context);
  Findings findings(context);
  const std::optional<Probes> probes = embedding.sparse ? search_sparse_rows(file, count, context, findings)
                                                        : search_dense_rows(file, count, context, findings);
  std::string bytes;
  for (SpillReader copies = file.copies(); !copies.done(); bytes.clear()) {
    const auto [row, node] = copies.get<VectorFile::Copy>();
    Findings::encode(row, std::array{Neighbour{Findings::kCopy, node}}, bytes);
    findings.add(bytes);
  }

  // A copy is joined to its row and to that row's nearest, so that many copies do not close themselves off.
  Recall found(probes ? &*probes : nullptr);
  std::vector<Neighbour> nearest;
  Node current = 0;
  const auto finish_row = [&] {
    if (nearest.empty()) return;
    found.add(current, nearest);
    join(current, nearest, count, edges_);
    nearest.clear();
  };
  findings.drain(context, [&](Node row, const Neighbour& each) {
    if (row != current) finish_row();
    current = row;
    if (each.squared_distance != Findings::kCopy) return offer(each, count, nearest);
    edges_.put(Edge{each.row, row, 1});
    join(each.row, nearest, count - 1, edges_);
  });
  finish_row();
  recall = found.share();
  if (recall < kPoorRecall) {
    context.warn(
        fmt::format("only about {:.0f}% of the nearest neighbours were found, as the rows spread in many directions",
                    100 * recall),
        {"fewer columns, such as their principal components, are easier to search"});
  }
}

}  // namespace tvgraph
