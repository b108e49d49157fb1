#include "tools/cli/framework/command.h"

#include <fmt/core.h>

#include "algorithms/learn_options.h"
#include "tvgraph/error.h"

namespace tvgraph::cli {

std::vector<std::string> Arguments::list(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name, std::string_view fallback) const {
  return has(name) ? values_.at(name).front() : std::string(fallback);
}

std::optional<std::uint64_t> Arguments::whole(const std::string& name, std::uint64_t least, std::uint64_t most) const {
  return has(name) ? std::optional(parse_whole(name, text(name), least, most)) : std::nullopt;
}

std::size_t Arguments::choice(const std::string& name, std::initializer_list<std::string_view> names) const {
  return has(name) ? parse_choice(name, text(name), names) : 0;
}

void Arguments::forbid_together(const std::string& a, const std::string& b) const {
  if (has(a) && has(b)) throw UsageError(fmt::format("--{} and --{} do not go together; give one", a, b));
}

}  // namespace tvgraph::cli
