#pragma once

#include "algorithms/learning/study.h"
#include "algorithms/model/encoder.h"
#include "algorithms/relations/aggregator.h"

namespace tvgraph::learning {

struct ColumnChoice {
  Aggregates aggregates;
  std::vector<std::size_t> idle;  // the places in the schema of the columns to leave out
};

// Proposes aggregates, and keeps those that say something on a part of the sample. With seeds to spare it also finds
// the nodes' own columns that say nothing, whether alone or beside those, and names them in a note. `question_for`
// takes a row of the sample. `encoding` is null without features.
ColumnChoice choose_columns(const Study& study, Aggregator& aggregator,
                            const std::function<Question(std::size_t)>& question_for, const Encoding* encoding,
                            const FeatureSchema& schema);

}  // namespace tvgraph::learning
