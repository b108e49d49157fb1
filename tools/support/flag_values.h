#pragma once

#include <initializer_list>
#include <optional>

#include "storage/base/option_values.h"
#include "tools/cli/framework/command.h"

// The values of flags that are no option of the core. Both throw UsageError for a value that is not what they ask for.
namespace tvgraph::cli {

inline std::optional<std::uint64_t> whole(const Arguments& arguments, const std::string& flag, std::uint64_t least,
                                          std::uint64_t most) {
  return arguments.has(flag) ? std::optional(parse_whole(flag, arguments.text(flag), least, most)) : std::nullopt;
}

// The value's index among `names`; the first is the default.
inline std::size_t choice(const Arguments& arguments, const std::string& flag,
                          std::initializer_list<std::string_view> names) {
  return arguments.has(flag) ? parse_choice(flag, arguments.text(flag), names) : 0;
}

}  // namespace tvgraph::cli
