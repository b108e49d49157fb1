#include "algorithms/learn_options.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "algorithms/methods/registry.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

using namespace std::string_view_literals;

// In the order of their enums.

constexpr std::array kTasks = {"auto"sv, "classify"sv, "regress"sv, "multilabel"sv};
constexpr std::array kPrecisions = {"auto"sv, "single"sv, "double"sv};

constexpr std::uint64_t kLargestCount = 1'000'000'000'000;
constexpr std::size_t kLongestName = 200;

template <auto kMember>
void set_number(LearnOptions& options, std::string_view name, std::string_view text) {
  options.*kMember = parse_real(name, text);
}

template <auto kMember>
void set_whole(LearnOptions& options, std::string_view name, std::string_view text) {
  options.*kMember = parse_whole(name, text, 1, kLargestCount);
}

template <auto kMember, const auto& kNames>
void set_choice(LearnOptions& options, std::string_view name, std::string_view text) {
  options.*kMember = static_cast<std::remove_reference_t<decltype(options.*kMember)>>(parse_choice(name, text, kNames));
}

template <auto kMember>
void set_switch(LearnOptions& options, std::string_view name, std::string_view text) {
  options.*kMember = parse_switch(name, text);
}

void set_method(LearnOptions& options, std::string_view /*name*/, std::string_view text) {
  options.method = method_named(text);
}

template <auto kMember>
std::string get_number(const LearnOptions& options) {
  const auto& number = options.*kMember;
  return number ? fmt::format("{}", *number) : "";
}

template <auto kMember>
std::string get_choice(const LearnOptions& options) {
  return std::string(name_of(options.*kMember));
}

// An option that some methods name as theirs is of no use to the others.
void require_method(std::string_view name, Method chosen) {
  std::vector<std::string_view> takers;
  for (const MethodDefinition* method : all_methods()) {
    if (method->takes(name)) takers.push_back(method->name);
  }
  if (takers.empty() || definition_of(chosen).takes(name)) return;
  throw UsageError(phrase("{} is of no use to the method {}; leave it out, or use {} {}", option(name), name_of(chosen),
                          option("method"), listed(takers)));
}

void require_range(std::string_view name, std::optional<double> value, bool (*holds)(double), std::string_view range) {
  if (value && !holds(*value))
    throw UsageError(phrase("{} must be {}, not {}", option(name), range, fmt::format("{}", *value)));
}

}  // namespace

std::span<const LearnOption> learn_options() {
  using L = LearnOptions;
  static const std::vector<LearnOption> all = {
      {"task", "TASK", "auto, classify, regress or multilabel; auto regresses numbers that are not all whole",
       set_choice<&L::task, kTasks>, get_choice<&L::task>},
      {"method", "METHOD", listed(method_names()) + " (default: auto)", set_method, get_choice<&L::method>},
      {"epsilon", "E", "The error allowed on the seeds (default: 0; auto decides for itself)", set_number<&L::epsilon>,
       get_number<&L::epsilon>},
      {"lambda", "L", "tv: minimise the seeds' error plus L times the total variation", set_number<&L::lambda>,
       get_number<&L::lambda>},
      {"tolerance", "T", "Stop at this proven relative gap (tv; default: 0.001) or relative decrease",
       set_number<&L::tolerance>, get_number<&L::tolerance>},
      {"iterations", "N", "The limit on iterations; for auto and poisson-tv, on those of each stage",
       set_whole<&L::iterations>, get_number<&L::iterations>},
      {"mu", "MU", "The published methods' smoothing", set_number<&L::mu>, get_number<&L::mu>},
      {"kappa", "K", "nesterov-accelerated: the factor by which mu shrinks each iteration", set_number<&L::kappa>,
       get_number<&L::kappa>},
      {"consensus_rounds", "N", "message-passing: rounds of consensus a projection (default: 50)",
       set_whole<&L::consensus_rounds>, get_number<&L::consensus_rounds>},
      {"precision", "P", "auto, single or double: the width of the numbers kept for each node",
       set_choice<&L::precision, kPrecisions>, get_choice<&L::precision>},
      {"no_features", "", "Use the edges alone, as every method but auto does", set_switch<&L::no_features>,
       [](const L& options) { return std::string(options.no_features ? "true" : ""); }},
      {"keep_columns", "A,B", "Features to use though they seem to be ids, or to give the labels away",
       [](L& options, std::string_view /*name*/, std::string_view text) { options.keep_columns = parse_list(text); },
       [](const L& options) { return fmt::format("{}", fmt::join(options.keep_columns, ",")); }},
      {"at", "TIME", "One time for every label or question; only the rows up to it count (default: the latest)",
       [](L& options, std::string_view /*name*/, std::string_view text) { options.at = text; },
       [](const L& options) { return options.at; }},
      {"label_delay", "SPAN", "How long a label with a time takes to be known, such as 30d (default: no time at all)",
       [](L& options, std::string_view /*name*/, std::string_view text) { options.label_delay = text; },
       [](const L& options) { return options.label_delay; }},
      {"resume", "", "Go on from the last checkpoint", set_switch<&L::resume>, nullptr},
      {"fresh", "", "Has no effect, since every run fits anew", set_switch<&L::fresh>, nullptr},
      {"checkpoint_seconds", "S", "The time between checkpoints (default: 60; inf for none)",
       set_number<&L::checkpoint_seconds>, nullptr},
  };
  return all;
}

void validate(const LearnOptions& options) {
  const auto positive = [](double value) { return value > 0 && std::isfinite(value); };
  require_range(
      "epsilon", options.epsilon, [](double e) { return e >= 0 && std::isfinite(e); }, "0 or more, and finite");
  require_range("lambda", options.lambda, positive, "above 0, and finite");
  require_range("mu", options.mu, positive, "above 0, and finite");
  require_range(
      "tolerance", options.tolerance, [](double t) { return t > 0 && t < 1; }, "between 0 and 1");
  require_range(
      "kappa", options.kappa, [](double k) { return k > 0 && k <= 1; }, "above 0 and at most 1");
  require_range(
      "checkpoint_seconds", options.checkpoint_seconds, [](double s) { return s >= 0; }, "0 or more");
  if (options.iterations == 0U) throw UsageError(phrase("{} must be at least 1", option("iterations")));
  if (options.consensus_rounds == 0U) throw UsageError(phrase("{} must be at least 1", option("consensus_rounds")));
  const auto is_control = [](unsigned char c) { return c < ' '; };
  if (options.name.empty() || options.name.size() > kLongestName ||
      std::any_of(options.name.begin(), options.name.end(), is_control)) {
    throw UsageError(phrase("{} takes one line of 1 to {} bytes, not {}", option("name"), std::to_string(kLongestName),
                            quote(options.name)));
  }

  for (const LearnOption& each : learn_options()) {
    if (each.get != nullptr && !each.get(options).empty()) require_method(each.name, options.method);
  }
  formats::parse_instant("at", options.at);
  if (options.epsilon && options.lambda)
    throw UsageError(phrase("{} and {} pose different problems; give one", option("epsilon"), option("lambda")));
  if (options.task == Task::kMultilabel && (options.method != Method::kAuto || options.epsilon)) {
    throw UsageError(
        phrase("{} does not go with {}",
               options.epsilon ? option("epsilon") : option("method", std::string(name_of(options.method))),
               option("task", "multilabel")));
  }
  if (options.class_shares.empty() && options.class_shares_file.empty()) return;
  if (!options.class_shares.empty() && !options.class_shares_file.empty())
    throw UsageError("the class shares are given twice, one by one and in a file; give one");
  require_method("class_shares", options.method);
  if (options.task == Task::kRegress || options.task == Task::kMultilabel) {
    throw UsageError(phrase("{} is for classes, not for {}", option("class_shares"),
                            option("task", std::string(name_of(options.task)))));
  }
  for (const auto& [label, share] : options.class_shares)
    require_range("class_shares", share, positive, "above 0, and finite");
}

std::string_view name_of(Method method) { return definition_of(method).name; }
std::string_view name_of(Task task) { return kTasks.at(static_cast<std::size_t>(task)); }
std::string_view name_of(Precision precision) { return kPrecisions.at(static_cast<std::size_t>(precision)); }

}  // namespace tvgraph
