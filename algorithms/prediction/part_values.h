#pragma once

#include "algorithms/prediction/predictor.h"

// What an explanation shows beside a part's name. Each is empty where there is nothing to show.
namespace tvgraph {

// Of the part that this column of a transform belongs to.
std::string value_of_part(const Predictor& predictor, const Predictor::Working& working, Transform transform,
                          std::size_t column);

// The nearest seeds of that class, or for values of any, and the path to one: `2 seeds of "fraud" 2 steps away, such as
// "c" by "b"`.
std::string describe_known_cases(Predictor& predictor, Node node, std::size_t of_class);

}  // namespace tvgraph
