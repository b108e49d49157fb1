#pragma once

#include "algorithms/model/model.h"

namespace tvgraph {

enum class Shares { kExact, kQuick };

// Splits one of a member's scores among its inputs, before the scaler. Each row of the answer has a term for each
// input, and last the score that is expected, and they add up to the score. A linear model's terms are from the inputs'
// means. A forest's are its Shapley values, which XGBoost works out; the quick ones follow only the row's own path.
Matrix attribute(const Member& member, const SparseMatrix& rows, std::size_t output, Shares shares);

// The part of an explanation that one of a transform's columns belongs to, in the user's words. Not for paths.
std::string name_of_part(Transform transform, std::size_t column, const Encoder* encoder, const Aggregates& aggregates,
                         TimeKind times);

inline constexpr std::string_view kNearbyLabels = "labels nearby";

}  // namespace tvgraph
