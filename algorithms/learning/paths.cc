#include "algorithms/learning/paths.h"

#include <set>

#include "algorithms/analysis/top_k.h"
#include "algorithms/model/aggregate.h"
#include "storage/base/random.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kWalkers = 8192;
constexpr std::size_t kLongestPath = 4;
constexpr std::size_t kBeam = 16;
constexpr std::size_t kRowsOfANode = 1024;
constexpr double kFewestHits = 8;
constexpr double kEachHop = 0.6;  // of a path's worth, since a long one mostly repeats its parts

struct Walker {
  friend auto operator<=>(const Walker&, const Walker&) = default;

  Node at;
  std::uint32_t origin;  // a row of the sample
};

struct Candidate {
  bool beats(const Candidate& other) const { return worth != other.worth ? worth > other.worth : path < other.path; }

  Path path;
  std::vector<Walker> walkers;  // by node
  double worth = 0;
};

class Chooser {
 public:
  Chooser(const Study& study, const Relations& relations)
      : study_(study), sample_(study.sample), relations_(relations) {
    for (const Walk walk : walks_of(relations)) {
      for (std::size_t to = 0; to < relations.all[walk.relation].ends.size(); ++to) {
        if (to != walk.end) hops_.push_back({walk, to});
      }
    }
    // Of several labels a node, the least stands for them all.
    for (const float label : sample_.labels) bins_ = std::max(bins_, std::isnan(label) ? 0 : bin_of(label) + 1);
  }

  Paths choose(std::size_t most_to_seeds, std::size_t most_short) {
    TopK<Candidate> to_seeds(most_to_seeds);
    TopK<Candidate> short_ones(most_short);
    std::set<Path> judged;
    const auto judge = [&](Candidate& candidate) {
      const double telling = how_telling(candidate.walkers);
      const double length = std::pow(kEachHop, static_cast<double>(candidate.path.size()));
      candidate.worth = static_cast<double>(candidate.walkers.size()) / kWalkers + std::log1p(telling);
      if (!judged.insert(candidate.path).second) return;
      if (telling > 0) to_seeds.offer({candidate.path, {}, telling * length});
      if (candidate.path.size() <= 2) short_ones.offer({candidate.path, {}, candidate.worth * length});
    };
    std::vector<Candidate> beam = {{.walkers = start()}};
    for (std::size_t length = 1; length <= kLongestPath; ++length) {
      TopK<Candidate> next(kBeam);
      for (const Hop hop : hops_) {
        for (const Candidate& shorter : beam) {
          Candidate longer = extended(shorter, hop);
          if (static_cast<double>(longer.walkers.size()) < kFewestHits) continue;
          judge(longer);
          // A rare relation to nodes of another kind shows its worth only on the way back.
          if (length == 1) {
            Candidate back = extended(longer, reversed(hop));
            judge(back);
            longer.worth = std::max(longer.worth, back.worth);
          }
          next.offer(longer);
        }
      }
      beam = next.take();
    }
    Paths paths;
    for (Candidate& each : to_seeds.take()) paths.to_seeds.push_back(std::move(each.path));
    for (Candidate& each : short_ones.take()) paths.short_ones.push_back(std::move(each.path));
    return paths;
  }

 private:
  std::size_t bin_of(float label) const {
    if (sample_.goal == Goal::kValues) return static_cast<std::size_t>(std::clamp(2 * label + 3, 0.0F, 5.0F));
    return static_cast<std::size_t>(label) % kMostLabelTargets;
  }

  Hop reversed(Hop hop) const {
    return relations_.all[hop.walk.relation].symmetric ? hop : Hop{{hop.walk.relation, hop.to}, hop.walk.end};
  }

  std::vector<Walker> start() const {
    std::vector<std::uint32_t> seeds;
    for (std::uint32_t i = 0; i < sample_.size(); ++i) {
      if (sample_.is_seed(i)) seeds.push_back(i);
    }
    std::vector<Walker> walkers;
    for (std::size_t i = 0; i < kWalkers; ++i) {
      const std::uint32_t row = seeds[i * seeds.size() / kWalkers];
      walkers.push_back({sample_.nodes[row], row});
    }
    return walkers;
  }

  Candidate extended(const Candidate& shorter, Hop hop) {
    Candidate longer{shorter.path};
    longer.path.push_back(hop);
    const RelationInfo& relation = relations_.all[hop.walk.relation];
    // From a child back to its parent is to stay in place.
    if (!shorter.path.empty() && relation.keyed && hop.walk.end == 0 && shorter.path.back() == reversed(hop))
      return longer;
    const std::string& table =
        shorter.path.empty() ? study_.problem.seeds.table()
                             : relations_.all[shorter.path.back().walk.relation].ends[shorter.path.back().to].table;
    if (relation.ends[hop.walk.end].table != table) return longer;
    study_.engine.poll();
    EventReader events(study_.problem.database, relations_, hop.walk);
    std::vector<Node> others;
    Node node = kNoNode;
    for (const Walker& walker : shorter.walkers) {
      if (walker.at != node) {
        others.clear();
        events.seek(node = walker.at);
        for (Event event; others.size() < kRowsOfANode && events.next(event);) {
          if (event.node_at(hop.to) != kNoNode) others.push_back(event.node_at(hop.to));
        }
      }
      if (!others.empty()) longer.walkers.push_back({others[random_.next() % others.size()], walker.origin});
    }
    std::ranges::sort(longer.walkers);
    return longer;
  }

  // How far the labels at the two ends go together, beyond chance. It is 0 where too few walks end at other seeds, and
  // else a little more for each of those.
  double how_telling(const std::vector<Walker>& walkers) const {
    Matrix table(bins_ + 1, bins_ + 1);  // the last row and column have the totals
    auto row = sample_.nodes.begin();
    for (const Walker& walker : walkers) {
      row = std::lower_bound(row, sample_.nodes.end(), walker.at);
      const auto end = static_cast<std::size_t>(row - sample_.nodes.begin());
      if (end == sample_.size() || *row != walker.at || end == walker.origin || !sample_.is_seed(end)) continue;
      if (&walker != walkers.data() && (&walker)[-1] == walker) continue;
      for (const std::size_t a : {bin_of(sample_.labels[walker.origin]), bins_}) {
        for (const std::size_t b : {bin_of(sample_.labels[end]), bins_}) table[a][b] += 1;
      }
    }
    const double hits = table[bins_][bins_];
    if (hits < kFewestHits) return 0;
    double chi_squared = 0;
    for (std::size_t a = 0; a < bins_; ++a) {
      for (std::size_t b = 0; b < bins_; ++b) {
        const double expected = table[a][bins_] * table[bins_][b] / hits;
        if (expected > 0) chi_squared += square(table[a][b] - expected) / expected;
      }
    }
    const auto freedom = static_cast<double>(std::max<std::size_t>(bins_, 2) - 1);
    return std::max(chi_squared / freedom - freedom, 0.0) + std::log1p(hits) / 10;
  }

  const Study& study_;
  const Sample& sample_;
  const Relations& relations_;
  std::vector<Hop> hops_;
  std::size_t bins_ = 1;
  Random random_{1, 0};
};

}  // namespace

Paths choose_paths(const Study& study, const Relations& relations, std::size_t most_to_seeds, std::size_t most_short) {
  return Chooser(study, relations).choose(most_to_seeds, most_short);
}

std::string name_of(const Path& path, const Relations& relations) {
  std::string text;
  for (const Hop& hop : path) {
    const RelationInfo& relation = relations.all[hop.walk.relation];
    text += text.empty() ? "" : ", then ";
    if (relations.has_schema()) {
      text += name_of(Step{relation.name, relation.ends[hop.walk.end].name, relation.ends[hop.to].name});
    } else {
      text += relation.name + (relation.symmetric ? "" : (hop.walk.end == 0 ? " out" : " in"));
    }
  }
  return text;
}

}  // namespace tvgraph::learning
