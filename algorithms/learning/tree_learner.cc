// XGBoost grows each tree from the objective's gradients. It must hold the rows that a tree sees, so where they are
// many they are dealt into shards, and each shard grows its share of the trees from where the last left off. Every row
// counts, and a rare class is in every shard.
#include "algorithms/learning/tree_learner.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <xgboost/c_api.h>
#include <xgboost/version_config.h>

#include <algorithm>
#include <map>
#include <memory>

#include "algorithms/model/xgboost.h"
#include "storage/base/bytes.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

constexpr std::size_t kShardBytes = 10 * kMiB;
constexpr std::size_t kMostBins = 8192;  // over all columns, since each node of a tree has a histogram of them
constexpr double kTotalRate = 8;         // the rate times the rounds, up to
constexpr double kFewRows = 2000;        // and beyond that it grows as their fourth root
constexpr double kRate = 0.1;
constexpr double kQuickRate = 0.25;
// Beyond this many rows, trees grow where they gain most and not level by level, and take larger steps.
constexpr double kManyRows = 20000;
constexpr int kLeaves = 24;
constexpr int kDepthOfLeaves = 9;
constexpr double kLeafPenalty = 10;
constexpr double kMostTreesPerRound = 6;  // more outputs take fewer and larger steps
constexpr double kRowShare = 0.7;
constexpr double kColumnShare = 0.5;

using xgboost::check;
using xgboost::Handle;

// NumPy's array interface.
std::string describe_matrix(const float* values, std::size_t rows, std::size_t columns) {
  return fmt::format(R"({{"data": [{}, true], "shape": [{}, {}], "typestr": "<f4", "version": 3}})",
                     reinterpret_cast<std::uintptr_t>(values), rows, columns);
}

// From version 2.1, XGBoost must be told how many columns the gradients have.
void grow_round(BoosterHandle booster, DMatrixHandle data, [[maybe_unused]] std::size_t round, Matrix& gradients,
                Matrix& curvatures) {
#if 100 * XGBOOST_VER_MAJOR + XGBOOST_VER_MINOR >= 201
  const auto described = [](const Matrix& each) {
    return describe_matrix(each.values.data(), each.rows, each.columns);
  };
  check(XGBoosterTrainOneIter(booster, data, static_cast<int>(round), described(gradients).c_str(),
                              described(curvatures).c_str()));
#else
  check(
      XGBoosterBoostOneIter(booster, data, gradients.values.data(), curvatures.values.data(), gradients.values.size()));
#endif
}

struct Schedule {
  Schedule(const std::vector<double>& class_sizes, std::size_t inputs, std::size_t outputs, Effort effort) {
    double rows = 0;
    for (const double size : class_sizes) rows += size;
    const std::size_t most_rows = kShardBytes / (2 * inputs + 28 * outputs + 40);  // as XGBoost holds them
    shards = divide_up(static_cast<std::size_t>(rows), most_rows);
    // A class that is a small part of a shard anyway is dealt into fewer.
    const double small = static_cast<double>(most_rows) / 8 / static_cast<double>(class_sizes.size());
    for (const double size : class_sizes)
      parts.push_back(std::clamp<std::size_t>(static_cast<std::size_t>(size / small), 1, shards));
    const double plenty = std::max(1.0, rows / kManyRows);
    by_leaves = plenty > 1;
    const double total = kTotalRate * std::max(1.0, std::sqrt(std::sqrt(rows / kFewRows))) * std::pow(plenty, 0.1);
    rate = std::max(kRate * std::max(std::pow(plenty, 0.33), static_cast<double>(outputs) / kMostTreesPerRound),
                    effort == Effort::kQuick ? kQuickRate : 0);
    rate = std::min(rate, 0.5);
    rounds = divide_up(static_cast<std::size_t>(std::ceil(total / rate)), shards);
    rate = total / static_cast<double>(rounds * shards);
    depth = by_leaves ? kDepthOfLeaves : std::clamp(static_cast<int>(std::lround(std::log(rows) / 1.6)), 3, 6);
    bins = std::clamp<std::size_t>(std::min(static_cast<std::size_t>(2 * std::sqrt(rows)), kMostBins / inputs), 4, 256);
  }

  std::size_t shards;
  std::vector<std::size_t> parts;  // that each class is dealt into
  std::size_t rounds;              // for each shard
  double rate;
  bool by_leaves;
  int depth;
  std::size_t bins;
};

// One shard's rows. XGBoost asks for them a batch at a time, several times over.
class Shard {
 public:
  Shard(const TrainingRows& rows, const Schedule& schedule, std::size_t number, const Forest& forest)
      : margins(0, rows.y.columns),
        targets{.columns = rows.y.columns},
        inputs_(rows.inputs()),
        values_(rows.context.temp_dir()) {
    std::vector<std::size_t> dealt(schedule.parts.size());
    const auto wanted = [&](std::span<const SparseEntry> y) {
      const std::size_t group = dealt.size() > 1 ? y[0].column : 0;
      return dealt[group]++ % schedule.parts[group] == number % schedule.parts[group];
    };
    std::vector<float> row;
    const auto keep = [&](const SparseMatrix& x, const SparseMatrix& y) {
      for (std::size_t i = 0; i < x.rows(); ++i) {
        row.assign(y.columns, 0);
        forest.add_to(x[i], row);
        margins.append_row(row);
        targets.append_row(y[i]);
        row.resize(inputs_);
        expand(x[i], row);
        values_.append(row.data(), inputs_ * sizeof(float));
      }
    };
    rows.for_each_batch(keep, wanted);
  }

  Handle matrix(const std::vector<bool>& categorical, std::size_t bins) {
    for (std::size_t j = 0; j < inputs_; ++j) types_.push_back(j < categorical.size() && categorical[j] ? "c" : "q");
    check(XGProxyDMatrixCreate(&proxy_));
    const Handle proxy(proxy_, XGDMatrixFree);
    DMatrixHandle data = nullptr;
    const int status = XGQuantileDMatrixCreateFromCallback(
        this, proxy_, nullptr, [](void* self) { static_cast<Shard*>(self)->next_row_ = 0; },
        [](void* self) { return static_cast<Shard*>(self)->next_batch(); },
        fmt::format(R"({{"missing": NaN, "nthread": 1, "max_bin": {}}})", bins).c_str(), &data);
    Handle owner(data, XGDMatrixFree);
    if (failure_) std::rethrow_exception(failure_);
    check(status);
    return owner;
  }

  // A booster's dump needs them too.
  void give_types(BoosterHandle booster) {
    check(XGBoosterSetStrFeatureInfo(booster, "feature_type", types_.data(), types_.size()));
  }

  Matrix margins;  // of the trees before this shard's
  SparseMatrix targets;

 private:
  int next_batch() noexcept {
    try {
      const std::size_t rows =
          std::min(margins.rows - next_row_, std::max<std::size_t>(kMiB / sizeof(float) / inputs_, 1));
      if (rows == 0 || failure_) return 0;
      batch_.resize(rows * inputs_);
      values_.read(std::exchange(next_row_, next_row_ + rows) * inputs_ * sizeof(float), batch_.data(),
                   batch_.size() * sizeof(float));
      check(XGProxyDMatrixSetDataDense(proxy_, describe_matrix(batch_.data(), rows, inputs_).c_str()));
      check(XGDMatrixSetStrFeatureInfo(proxy_, "feature_type", types_.data(), types_.size()));
      return 1;
    } catch (...) {
      failure_ = std::current_exception();
      return 0;
    }
  }

  std::size_t inputs_;
  Spill values_;
  std::vector<const char*> types_;
  DMatrixHandle proxy_ = nullptr;
  std::vector<float> batch_;
  std::size_t next_row_ = 0;
  std::exception_ptr failure_;
};

// From XGBoost's JSON. The branch that it calls "yes" is for the lesser values, or for the listed categories.
Forest::Tree tree_of(const nlohmann::json& root, std::size_t output) {
  Forest::Tree tree{static_cast<std::uint32_t>(output)};
  std::vector<const nlohmann::json*> nodes = {&root};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const nlohmann::json& node = *nodes[i];
    Forest::Split& split = tree.splits.emplace_back();
    split.cover = node.at("cover");
    if (node.contains("leaf")) {
      split.value = node["leaf"];
      continue;
    }
    split.column = static_cast<std::uint32_t>(std::stoul(node.at("split").get<std::string>().substr(1)));
    split.left = static_cast<std::uint32_t>(nodes.size());
    const nlohmann::json& condition = node.at("split_condition");
    if (condition.is_array()) {
      const std::size_t first = tree.sets.size();
      tree.sets.resize(first + Forest::kCodes / 8);
      split.codes = static_cast<std::uint32_t>(tree.sets.size() / (Forest::kCodes / 8));
      for (const std::size_t code : condition)
        tree.sets.at(first + code / 8) |= static_cast<std::uint8_t>(1U << code % 8);
    } else {
      split.value = condition;
    }
    const nlohmann::json& children = node.at("children");
    const std::size_t left = children.at(0).at("nodeid") == node.at(condition.is_array() ? "no" : "yes") ? 0 : 1;
    nodes.insert(nodes.end(), {&children.at(left), &children.at(1 - left)});
  }
  return tree;
}

// The trees are for the last `groups` outputs.
void grow(Shard& shard, const Schedule& schedule, const std::vector<bool>& categorical, const Objective& objective,
          std::size_t groups, const Context& context, Forest& forest) {
  const Handle data = shard.matrix(categorical, schedule.bins);
  DMatrixHandle matrix = data.get();
  BoosterHandle booster = nullptr;
  check(XGBoosterCreate(&matrix, 1, &booster));
  const Handle owner(booster, XGBoosterFree);
  std::map<std::string, std::string> settings = {{"objective", groups == 1 ? "reg:squarederror" : "multi:softprob"},
                                                 {"base_score", "0"},
                                                 {"tree_method", "hist"},
                                                 {"max_bin", std::to_string(schedule.bins)},
                                                 {"max_depth", std::to_string(schedule.depth)},
                                                 {"eta", fmt::format("{}", schedule.rate)},
                                                 {"subsample", fmt::format("{}", kRowShare)},
                                                 {"colsample_bynode", fmt::format("{}", kColumnShare)},
                                                 {"seed_per_iteration", "1"},
                                                 {"nthread", "1"},
                                                 {"verbosity", "0"}};
  if (schedule.by_leaves) {
    settings.erase("subsample");
    settings.insert({{"grow_policy", "lossguide"},
                     {"max_leaves", std::to_string(kLeaves)},
                     {"lambda", fmt::format("{}", kLeafPenalty)}});
  }
  if (groups > 1) settings["num_class"] = std::to_string(groups);
  for (const auto& [name, value] : settings) check(XGBoosterSetParam(booster, name.c_str(), value.c_str()));

  const std::size_t outputs = shard.margins.columns;
  const std::size_t first = outputs - groups;
  Matrix gradients(shard.margins.rows, groups);
  Matrix curvatures(shard.margins.rows, groups);
  std::vector<float> p(outputs);
  std::vector<float> target(outputs);
  const float caution = objective.exclusive() && groups > 1 ? 2 : 1;  // since all the classes step at once
  for (std::size_t round = 0; round < schedule.rounds; ++round) {
    context.throw_if_cancelled();
    const bst_ulong* shape = nullptr;
    bst_ulong dimensions = 0;
    const float* grown = nullptr;
    check(XGBoosterPredictFromDMatrix(
        booster, matrix,
        R"({"type": 1, "training": true, "iteration_begin": 0, "iteration_end": 0, "strict_shape": false})", &shape,
        &dimensions, &grown));
    for (std::size_t i = 0; i < shard.margins.rows; ++i) {
      std::ranges::copy(shard.margins[i], p.begin());
      for (std::size_t k = 0; k < groups; ++k) p[first + k] += grown[i * groups + k];
      objective.link(p);
      expand(shard.targets[i], target);
      for (std::size_t k = 0; k < groups; ++k) {
        gradients[i][k] = p[first + k] - target[first + k];
        curvatures[i][k] = std::max(caution * objective.curvature(p[first + k]), 1e-6F);
      }
    }
    grow_round(booster, matrix, round, gradients, curvatures);
  }

  shard.give_types(booster);
  bst_ulong count = 0;
  const char** dumps = nullptr;
  check(XGBoosterDumpModelEx(booster, "", /*with_stats=*/1, "json", &count, &dumps));
  for (std::size_t i = 0; i < count; ++i)
    forest.trees.push_back(tree_of(nlohmann::json::parse(dumps[i]), first + i % groups));
}

}  // namespace

Forest fit_trees(const TrainingRows& rows, const std::vector<bool>& categorical, const Objective& objective,
                 Effort effort) {
  const std::size_t outputs = rows.y.columns;
  std::vector<double> sums(outputs);
  double count = 0;
  TrainingRows{rows.store, rows.context, rows.rows, {}, rows.y}.for_each_batch(
      [&](const SparseMatrix& /*x*/, const SparseMatrix& y) {
        count += static_cast<double>(y.rows());
        for (const SparseEntry& entry : y.entries) sums[entry.column] += entry.value;
      });
  Forest forest;
  if (count == 0 || rows.inputs() == 0) return forest;
  // The first trees are single leaves, which give the usual prediction.
  for (std::uint32_t k = 0; k < outputs; ++k)
    forest.trees.push_back({k, {{.value = objective.margin_of(static_cast<float>((sums[k] + 0.5) / (count + 1)))}}});
  const std::size_t groups = objective.exclusive() && outputs == 2 ? 1 : outputs;
  const Schedule schedule(objective.exclusive() ? sums : std::vector{count}, rows.inputs(), groups, effort);
  for (std::size_t number = 0; number < schedule.shards; ++number) {
    Shard shard(rows, schedule, number, forest);
    if (shard.margins.rows > 0) grow(shard, schedule, categorical, objective, groups, rows.context, forest);
  }
  return forest;
}

}  // namespace tvgraph::learning
