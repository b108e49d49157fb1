#include "algorithms/numerics/boosted_trees.h"

#include <fmt/format.h>
#include <xgboost/c_api.h>

#include <algorithm>
#include <limits>
#include <map>
#include <memory>
#include <string>

#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

constexpr int kBins = 32;

void check(int status) {
  if (status != 0) throw Error("XGBoost failed: " + quote(XGBGetLastError()));
}

// The number after `mark`.
double number_after(std::string_view line, std::string_view mark) {
  const std::size_t at = line.find(mark);
  if (at != std::string_view::npos) {
    const std::string_view rest = line.substr(at + mark.size());
    if (const auto number = parse_number(rest.substr(0, rest.find_first_of(":<],")))) return *number;
  }
  throw Error("XGBoost described a tree in an unknown way: " + quote(line));
}

}  // namespace

BoostedTrees::BoostedTrees(const Matrix& x, std::span<const float> labels, std::size_t outputs, const Options& options)
    : groups_(outputs > 2 ? outputs : 1) {
  DMatrixHandle data = nullptr;
  check(XGDMatrixCreateFromMat_omp(x.values.data(), x.rows, x.columns, std::numeric_limits<float>::quiet_NaN(), &data,
                                   1));
  const std::unique_ptr<void, int (*)(DMatrixHandle)> data_owner(data, XGDMatrixFree);
  check(XGDMatrixSetFloatInfo(data, "label", labels.data(), labels.size()));
  BoosterHandle booster = nullptr;
  check(XGBoosterCreate(&data, 1, &booster));
  const std::unique_ptr<void, int (*)(BoosterHandle)> booster_owner(booster, XGBoosterFree);

  std::map<std::string, std::string> settings = {
      {"objective", outputs == 1 ? "reg:squarederror" : (outputs == 2 ? "binary:logistic" : "multi:softprob")},
      {"base_score", outputs == 1 ? "0" : "0.5"},
      {"tree_method", "hist"},
      {"max_bin", std::to_string(kBins)},
      {"max_depth", std::to_string(options.depth)},
      {"eta", fmt::format("{}", options.rate)},
      {"subsample", fmt::format("{}", options.row_share)},
      {"colsample_bytree", fmt::format("{}", options.column_share)},
      {"seed_per_iteration", "1"},
      {"nthread", "1"},
      {"verbosity", "0"}};
  if (outputs > 2) settings["num_class"] = std::to_string(outputs);
  for (const auto& [name, value] : settings) check(XGBoosterSetParam(booster, name.c_str(), value.c_str()));
  for (int round = 0; round < options.rounds; ++round) check(XGBoosterUpdateOneIter(booster, round, data));

  bst_ulong count = 0;
  const char** dumps = nullptr;
  check(XGBoosterDumpModel(booster, "", 0, &count, &dumps));
  for (const char* dump : std::span(dumps, count)) add_tree(dump);
}

// A line is "0:[f2<0.5] yes=1,no=2,missing=1" or "1:leaf=0.25", after some tabs.
void BoostedTrees::add_tree(std::string_view dump) {
  std::vector<Split>& tree = trees_.emplace_back();
  while (dump.find_first_not_of("\t\n") != std::string_view::npos) {
    dump.remove_prefix(dump.find_first_not_of("\t\n"));
    const std::string_view line = dump.substr(0, dump.find('\n'));
    dump.remove_prefix(line.size());
    const auto index = static_cast<std::size_t>(number_after(line, ""));
    tree.resize(std::max(tree.size(), index + 1));
    if (line.find("leaf=") != std::string_view::npos) {
      tree[index].value = static_cast<float>(number_after(line, "leaf="));
      continue;
    }
    tree[index] = {.column = static_cast<std::int32_t>(number_after(line, "[f")),
                   .value = static_cast<float>(number_after(line, "<")),
                   .left = static_cast<std::uint32_t>(number_after(line, "yes=")),
                   .right = static_cast<std::uint32_t>(number_after(line, "no="))};
  }
}

void BoostedTrees::apply(std::span<const float> x, std::span<float> out) const {
  std::ranges::fill(out, 0.0F);
  const std::span<float> sums = out.last(groups_);
  std::size_t group = 0;
  for (const std::vector<Split>& tree : trees_) {
    const Split* split = tree.data();
    while (split->column >= 0) split = &tree[x[split->column] < split->value ? split->left : split->right];
    sums[group] += split->value;
    group = group + 1 == groups_ ? 0 : group + 1;
  }
}

}  // namespace tvgraph
