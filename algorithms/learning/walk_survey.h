#pragma once

#include "algorithms/relations/aggregator.h"

namespace tvgraph::learning {

// Of the questions, that see a row of that walk.
double share_with_rows(const RelationView& view, Walk walk, std::span<const Question> questions);

// Round spans, the longest first, that suit nodes whose oldest rows have those ages.
std::vector<double> windows_for(std::vector<double> ages, TimeKind times);

// What the first rows of one walk are like, for a few questions.
class WalkSurvey {
 public:
  // A column of numbers, one category of a column, or with no name the weight.
  struct Value {
    std::string column;
    std::string category;
    bool two_valued = true;
  };

  WalkSurvey(const Aggregator& aggregator, Walk walk, std::span<const Question> questions);

  // Those that vary: the numbers, and then the commonest categories.
  std::vector<Value> values(std::size_t most, std::size_t categories_a_column) const;

  std::vector<double> ages;  // of each question's oldest row
  // By end:
  std::vector<std::vector<Question>> reached;  // a few, sorted
  std::vector<bool> meets_labels;
  std::vector<bool> repeats;  // a node has two rows with the same node there

 private:
  struct Tally {
    std::size_t rows = 0;
    std::set<float> values;  // up to three
  };

  const RelationInfo& relation_;
  const FeatureSchema& schema_;
  std::size_t rows_ = 0;
  std::map<std::uint32_t, Tally> tallies_;  // by index
};

}  // namespace tvgraph::learning
