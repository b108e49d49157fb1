#include <nlohmann/json.hpp>

#include "algorithms/learn.h"
#include "algorithms/learn_options.h"

namespace tvgraph {

std::string to_json(const LearnSummary& summary) {
  nlohmann::ordered_json object = {
      {"method", name_of(summary.method)}, {"task", name_of(summary.task)},      {"seeds", summary.seeds},
      {"classes", summary.classes},        {"unreached", summary.unreached},     {"contradicted", summary.contradicted},
      {"iterations", summary.iterations},  {"stopped", name_of(summary.stopped)}};
  const auto add = [&](const char* key, const std::optional<double>& value) {
    if (value) object[key] = *value;
  };
  add("total_variation", summary.total_variation);
  add("seed_error", summary.seed_error);
  add("objective", summary.objective);
  add("lower_bound", summary.lower_bound);
  if (!summary.choice.empty()) object["choice"] = summary.choice;
  add("estimated_accuracy", summary.estimated_accuracy);
  add("estimated_r2", summary.estimated_r2);
  object["seconds"] = summary.seconds;
  object["bytes_read"] = summary.bytes_read;
  object["peak_memory"] = summary.peak_memory;
  return object.dump();
}

}  // namespace tvgraph
