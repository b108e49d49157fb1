#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "algorithms/model/transform.h"
#include "storage/base/instant.h"

// Columns that sum up a node's related rows, as of some time. They know tables and columns by name, so they serve any
// store.
namespace tvgraph {

// Models store these, in one byte.
enum class Statistic : std::uint8_t {
  // Of the rows:
  kCount,
  kShare,  // of them, that are within the window
  kDistinctEnds,
  kDistinctTimes,
  kSinceFirst,
  kSinceLast,
  kMeanGap,  // between their distinct times
  kOverdue,  // the time since the last, in mean gaps
  // Of one of their columns:
  kSum,
  kMean,
  kLeast,
  kGreatest,
  kDeviation,
  kLast,   // the mean of those that have the latest time
  kTrend,  // the mean within the window, less that of all
  // Of the latest labels that are known of the nodes at another end, counted once for each row:
  kLabelledEnds,
  kLabelSum,
  kLabelMean,  // less the prior, as if one more row had that
  kTime,       // of the question itself
};

// From a node to those at another end of its latest rows. A keyed row's own end has no name.
struct Step {
  friend bool operator==(const Step&, const Step&) = default;
  static void members(auto& self, auto& visit) { visit(self.relation, self.from, self.to, self.reduce); }

  std::string relation;
  std::string from;
  std::string to;
  Statistic reduce = Statistic::kMean;  // or kGreatest
};

struct Aggregate {
  bool reads_column() const { return statistic >= Statistic::kSum && statistic <= Statistic::kTrend; }
  bool reads_ends_labels() const { return statistic >= Statistic::kLabelledEnds && statistic <= Statistic::kLabelMean; }
  bool reads_labels() const { return own_labels || reads_ends_labels(); }
  // As the normal score of its rank among the seeds'; 0 for NaN.
  float rank_of(float value) const;
  // "sum of payment.amount as payee, 30 days"
  std::string name(TimeKind times) const;

  static void members(auto& self, auto& visit) {
    visit(self.path, self.statistic, self.relation, self.end, self.own_labels, self.column, self.category,
          self.other_end, self.target, self.prior, self.window, self.knots, self.scores);
  }

  std::vector<Step> path;  // to the nodes whose rows are meant
  Statistic statistic = Statistic::kCount;
  // The rows of this relation that have the node at this end. With neither, the node's features in a plain graph.
  std::string relation;
  std::string end;
  bool own_labels = false;  // in their place, the node's own labels as they became known
  std::string column;       // empty for the weight
  std::string category;     // of that column; or the class of `target`
  std::string other_end;
  std::uint32_t target = 0;
  float prior = 0;
  double window = 0;  // only the rows of this last span count; 0 for all

  std::vector<float> knots;  // some of its values, rising
  std::vector<float> scores;
};

// All of a model's.
struct Aggregates {
  // Of one of the four transforms that read them.
  std::span<const Aggregate> of(Transform transform) const;
  // Turns a row of them all into that transform's columns.
  void encode(Transform transform, std::span<const float> row, std::span<float> out) const;
  bool is_sound(std::size_t outputs) const;
  static void members(auto& self, auto& visit) { visit(self.all); }

  std::vector<Aggregate> all;  // those that read labels come last
};

// "payment as payer to payee", or "the linked course"
std::string name_of(const Step& step);

}  // namespace tvgraph
