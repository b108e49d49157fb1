#include "algorithms/model/attribution.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "algorithms/model/xgboost.h"

namespace tvgraph {
namespace {

using Json = nlohmann::json;
using xgboost::check;

constexpr float kLeastCover = 1e-6F;

// As XGBoost saves a tree.
Json json_of(const Forest::Tree& tree, std::size_t id, std::size_t inputs) {
  const std::size_t size = tree.splits.size();
  std::vector<int> left(size, -1), right(size, -1), parents(size, INT32_MAX), types(size), codes, coded_nodes, starts,
      sizes;
  std::vector<std::uint32_t> columns(size);
  std::vector<float> values(size), covers(size);
  for (std::size_t i = 0; i < size; ++i) {
    const Forest::Split& split = tree.splits[i];
    values[i] = split.value;
    if (split.left == 0) continue;
    left[i] = static_cast<int>(split.left);
    right[i] = left[i] + 1;
    parents[split.left] = parents[split.left + 1] = static_cast<int>(i);
    columns[i] = split.column;
    if (split.codes == 0) continue;
    types[i] = 1;
    coded_nodes.push_back(static_cast<int>(i));
    starts.push_back(static_cast<int>(codes.size()));
    for (int code = 0; code < static_cast<int>(Forest::kCodes); ++code) {
      if ((tree.sets[(split.codes - 1) * Forest::kCodes / 8 + code / 8] >> code % 8 & 1) != 0) codes.push_back(code);
    }
    if (std::ssize(codes) == starts.back()) codes.push_back(Forest::kCodes);  // which no row has
    sizes.push_back(static_cast<int>(codes.size()) - starts.back());
  }
  // So that the children's add up to their parent's, however the dump rounded them.
  for (std::size_t i = size; i-- > 0;)
    covers[i] = left[i] < 0 ? std::max(tree.splits[i].cover, kLeastCover) : covers[left[i]] + covers[right[i]];
  return {{"id", id},
          {"tree_param",
           {{"num_deleted", "0"},
            {"num_feature", std::to_string(inputs)},
            {"num_nodes", std::to_string(size)},
            {"size_leaf_vector", "0"}}},
          {"left_children", left},
          {"right_children", right},
          {"parents", parents},
          {"split_indices", columns},
          {"split_conditions", values},
          {"split_type", types},
          {"default_left", std::vector<int>(size)},
          {"base_weights", values},
          {"loss_changes", std::vector<float>(size)},
          {"sum_hessian", covers},
          {"categories", codes},
          {"categories_nodes", coded_nodes},
          {"categories_segments", starts},
          {"categories_sizes", sizes}};
}

// The trees of one output, as XGBoost 1.7 saves a model. Later versions read that too.
std::string saved_model(const Forest& forest, std::size_t output, std::size_t inputs) {
  std::string trees;
  std::size_t count = 0;
  for (const Forest::Tree& tree : forest.trees) {
    if (tree.output == output) trees.append(count > 0 ? "," : "").append(json_of(tree, count, inputs).dump());
    count += tree.output == output ? 1 : 0;
  }
  return count == 0
             ? ""
             : fmt::format(
                   R"({{"version":[1,7,0],"learner":{{"attributes":{{}},"feature_names":[],"feature_types":[],)"
                   R"("learner_model_param":{{"base_score":"0","boost_from_average":"0","num_class":"0","num_feature":"{}","num_target":"1"}},)"
                   R"("objective":{{"name":"reg:squarederror","reg_loss_param":{{"scale_pos_weight":"1"}}}},"gradient_booster":{{"name":"gbtree",)"
                   R"("model":{{"gbtree_model_param":{{"num_parallel_tree":"1","num_trees":"{}","size_leaf_vector":"0"}},"tree_info":{},"trees":[{}]}}}}}}}})",
                   inputs, count, Json(std::vector<int>(count)).dump(), trees);
}

Matrix attribute_to_trees(const Forest& forest, const SparseMatrix& rows, std::size_t output, Shares shares) {
  Matrix terms(rows.rows(), rows.columns + 1);
  const std::string saved = saved_model(forest, output, rows.columns);
  if (saved.empty() || rows.rows() == 0) return terms;
  std::vector<float> values;
  values.reserve(rows.entries.size());
  for (const SparseEntry& entry : rows.entries) values.push_back(entry.value);
  DMatrixHandle matrix = nullptr;
  check(XGDMatrixCreateFromMat(values.data(), rows.rows(), rows.columns, std::numeric_limits<float>::quiet_NaN(),
                               &matrix));
  const xgboost::Handle data(matrix, XGDMatrixFree);
  BoosterHandle booster = nullptr;
  check(XGBoosterCreate(nullptr, 0, &booster));
  const xgboost::Handle owner(booster, XGBoosterFree);
  check(XGBoosterLoadModelFromBuffer(booster, saved.data(), saved.size()));
  check(XGBoosterSetParam(booster, "nthread", "1"));
  check(XGBoosterSetParam(booster, "verbosity", "0"));
  const bst_ulong* shape = nullptr;
  bst_ulong dimensions = 0;
  const float* found = nullptr;
  const std::string request = fmt::format(
      R"({{"type": {}, "training": false, "iteration_begin": 0, "iteration_end": 0, "strict_shape": false}})",
      shares == Shares::kExact ? 2 : 3);
  check(XGBoosterPredictFromDMatrix(booster, matrix, request.c_str(), &shape, &dimensions, &found));
  std::copy_n(found, terms.values.size(), terms.values.begin());
  return terms;
}

}  // namespace

Matrix attribute(const Member& member, const SparseMatrix& rows, std::size_t output, Shares shares) {
  if (!member.linear) return attribute_to_trees(member.forest, rows, output, shares);
  const Matrix& weights = member.linear->weights;
  std::vector<float> at_zero(rows.columns + 1);
  double expected = member.linear->intercept[output];
  for (std::size_t j = 0; j < member.means.size(); ++j) expected -= at_zero[j] = -weights[j][output] * member.means[j];
  at_zero.back() = static_cast<float>(expected);
  Matrix terms(0, at_zero.size());
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    terms.append_row(at_zero);
    for (const auto& [j, value] : rows[i]) terms[i][j] += weights[j][output] * value;
  }
  return terms;
}

std::string name_of_part(Transform transform, std::size_t column, const Encoder* encoder, const Aggregates& aggregates,
                         TimeKind times) {
  using enum Transform;
  if (reads_aggregates(transform)) return aggregates.of(transform)[column].name(times);
  switch (transform) {
    case kInputs:
      return encoder->name_of_input(column);
    case kCells:
      return encoder->name_of_cell(column);
    case kBasis:
      return encoder->name_of_basis(column);
    case kNearness:
      return "similar rows";
    case kNeighbourBasis:
      return fmt::format("mean {} of neighbours", encoder->name_of_basis(column));
    case kTwoHopBasis:
      return fmt::format("mean {} two steps away", encoder->name_of_basis(column));
    case kSmoothedBasis:
      return fmt::format("mean {} nearby", encoder->name_of_basis(column));
    case kShape:
      return column < 2 ? "degree" : "degrees nearby";
    case kNeighbours:
    case kNeighbourCounts:
      return "who the neighbours are";
    case kPosition:
      return "position in the graph";
    default:
      return std::string(tvgraph::kNearbyLabels);
  }
}

}  // namespace tvgraph
