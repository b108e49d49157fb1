#include "tools/cli/framework/command.h"

#include <fmt/format.h>

#include "tvgraph/error.h"

namespace tvgraph::cli {

std::vector<std::string> Arguments::list(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name, std::string_view fallback) const {
  return has(name) ? values_.at(name).front() : std::string(fallback);
}

void Arguments::forbid_together(const std::string& a, const std::string& b) const {
  if (has(a) && has(b)) throw UsageError(fmt::format("--{} and --{} do not go together; give one", a, b));
}

}  // namespace tvgraph::cli
