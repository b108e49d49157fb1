#pragma once

#include <span>
#include <string>
#include <string_view>

#include "tvgraph/options.h"

namespace tvgraph {

// A member of LearnOptions. These are declared below the core's other options, since a checkpoint records them.
struct LearnOption {
  std::string_view name;
  std::string_view placeholder;  // for the value, in help; empty for a switch
  std::string help;
  // Throws UsageError. A switch takes "true" or "false".
  void (*set)(LearnOptions& options, std::string_view name, std::string_view text);
  // The value as text, or empty when it is not set. Null for an option that only says how the result is kept.
  std::string (*get)(const LearnOptions& options);
};

// All but the result's name, which other operations take too, and the class shares, which are a table.
std::span<const LearnOption> learn_options();

// Throws UsageError for a value out of range, or an option that the method cannot use.
void validate(const LearnOptions& options);

std::string_view name_of(Task task);
std::string_view name_of(Precision precision);
std::string_view name_of(Method method);

}  // namespace tvgraph
