#include "algorithms/learn_summary.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <array>
#include <cmath>
#include <map>

#include "algorithms/learn_options.h"
#include "storage/base/option_values.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/stream.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<std::string_view, 3> kStops = {"converged", "iteration_limit", "interrupted"};

// Calls visit(key, member) for each key of the object, in order.
template <class Summary, class Visit>
void for_each_member(Summary& summary, const Visit& visit) {
  visit("method", summary.method);
  visit("task", summary.task);
  visit("seeds", summary.seeds);
  visit("classes", summary.classes);
  visit("unreached", summary.unreached);
  visit("contradicted", summary.contradicted);
  visit("iterations", summary.iterations);
  visit("stopped", summary.stopped);
  visit("total_variation", summary.total_variation);
  visit("seed_error", summary.seed_error);
  visit("objective", summary.objective);
  visit("lower_bound", summary.lower_bound);
  visit("choice", summary.choice);
  visit("estimated_accuracy", summary.estimated_accuracy);
  visit("estimated_r2", summary.estimated_r2);
  visit("estimated_micro_f1", summary.estimated_micro_f1);
  visit("ranking", summary.ranking);
  visit("estimated_roc_auc", summary.estimated_roc_auc);
  visit("estimated_median_rank", summary.estimated_median_rank);
  visit("estimates", summary.estimates);
  visit("backtest", summary.backtest);
  visit("table", summary.table);
  visit("parts", summary.parts);
  visit("no_better_than_guessing", summary.no_better_than_guessing);
  visit("evidence", summary.evidence);
  visit("linked_nodes_differ", summary.linked_nodes_differ);
  visit("seconds", summary.seconds);
  visit("bytes_read", summary.bytes_read);
  visit("peak_memory", summary.peak_memory);
}

// Null for a member that is left out.
template <class T>
Json encode(const T& value) {
  return value;
}
Json encode(Method method) { return name_of(method); }
Json encode(Task task) { return name_of(task); }
Json encode(Stopped stopped) { return kStops.at(static_cast<std::size_t>(stopped)); }
Json encode(const std::optional<double>& value) { return value ? Json(*value) : Json(); }
Json encode(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json encode(bool flag) { return flag ? Json(true) : Json(); }
Json encode(const std::vector<Evidence>& evidence) {
  Json all;
  for (const auto& [source, weight] : evidence) all.push_back({{"name", source}, {"weight", weight}});
  return all;
}

Json encode(const std::vector<Estimate>& estimates) {
  Json all;
  for (const auto& [metric, value, low, high, baseline, of_class] : estimates) {
    all[metric] = {{"value", value}, {"low", low}, {"high", high}, {"baseline", baseline}};
    if (!of_class.empty()) all[metric]["class"] = of_class;
  }
  return all;
}

void decode(const Json& json, std::vector<Estimate>& estimates) {
  for (const auto& [metric, each] : json.items())
    estimates.push_back(
        {metric, each.at("value"), each.at("low"), each.at("high"), each.at("baseline"), each.value("class", "")});
}
Json encode(const std::vector<Period>& periods) {
  Json all;
  for (const auto& [first, last, seeds, estimates] : periods)
    all.push_back({{"first_time", first}, {"last_time", last}, {"seeds", seeds}, {"estimates", encode(estimates)}});
  return all;
}

void decode(const Json& json, std::vector<Period>& periods) {
  for (const Json& each : json)
    decode(each.at("estimates"),
           periods.emplace_back(Period{each.at("first_time"), each.at("last_time"), each.at("seeds")}).estimates);
}

void decode(const Json& json, std::vector<Evidence>& evidence) {
  for (const Json& each : json) evidence.push_back({each.at("name"), each.at("weight")});
}
template <class T>
void decode(const Json& json, T& value) {
  json.get_to(value);
}
void decode(const Json& json, Method& method) { method = method_named(json.get<std::string>()); }
void decode(const Json& json, Task& task) {
  for (const Task each : {Task::kClassify, Task::kRegress, Task::kMultilabel})
    task = json == name_of(each) ? each : task;
}
void decode(const Json& json, Stopped& stopped) {
  stopped = static_cast<Stopped>(parse_choice("stopped", json.get<std::string>(), kStops));
}
void decode(const Json& json, std::optional<double>& value) { value = json.get<double>(); }

}  // namespace

std::string to_json(const LearnSummary& summary) {
  Json object = Json::object();
  for_each_member(summary, [&](const char* key, const auto& member) {
    if (Json value = encode(member); !value.is_null()) object[key] = std::move(value);
  });
  return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string name_of(const Estimate& estimate) {
  static const std::map<std::string, std::string> names = {{"accuracy", "accuracy"},
                                                           {"average_precision", "average precision"},
                                                           {"roc_auc", "ROC AUC"},
                                                           {"r2", "R^2"},
                                                           {"micro_f1", "micro-F1"}};
  const auto found = names.find(estimate.metric);
  return (found != names.end() ? found->second : quote(estimate.metric)) +
         (estimate.of_class.empty() ? "" : " for " + quote(estimate.of_class));
}

std::string show(const Estimate& estimate, double number) {
  return estimate.metric == "accuracy" ? fmt::format("{:.1f}%", 100 * number) : fmt::format("{:.3f}", number);
}

std::string describe(const Estimate& estimate) {
  return fmt::format("{} {} (90% interval {} to {}; guessing gets {})", name_of(estimate),
                     show(estimate, estimate.value), show(estimate, estimate.low), show(estimate, estimate.high),
                     show(estimate, estimate.baseline));
}

std::string describe_evidence(const LearnSummary& summary) {
  std::string text;
  if (summary.method != Method::kAuto) return text;
  for (const auto& [source, weight] : summary.evidence)
    text += (text.empty() ? "" : ", ") + source + " " + std::to_string(std::lround(100 * weight)) + "%";
  return summary.linked_nodes_differ ? text + "; linked nodes tend to differ" : text;
}

std::string describe_parts(const LearnSummary& summary) {
  constexpr std::size_t kMostShown = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(summary.parts.size(), kMostShown); ++i)
    text += (i > 0 ? "; " : "") + formats::printable(summary.parts[i].source);
  return text;
}

LearnSummary parse_learn_summary(const std::string& json) {
  try {
    const Json object = Json::parse(json);
    LearnSummary summary;
    for_each_member(summary, [&](const char* key, auto& member) {
      if (const auto found = object.find(key); found != object.end() && !found->is_null()) decode(*found, member);
    });
    return summary;
  } catch (const std::exception&) {
    throw StoreError("the result's summary cannot be read", {"learn again"});
  }
}

}  // namespace tvgraph
