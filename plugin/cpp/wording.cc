#include "plugin/cpp/wording.h"

#include <algorithm>
#include <array>
#include <utility>

#include "algorithms/learn_options.h"
#include "plugin/core/resources.h"

namespace tvgraph {
namespace {

using namespace std::string_view_literals;

constexpr std::array kOtherOptions = {"append"sv, "class-shares"sv, "duplicates"sv, "replace"sv};

bool is_option(std::string_view flag) {
  const auto has = [&](const auto& options) {
    return std::any_of(options.begin(), options.end(), [&](const auto& option) { return option.name == flag; });
  };
  return has(learn_options()) || has(resource_options()) ||
         std::find(kOtherOptions.begin(), kOtherOptions.end(), flag) != kOtherOptions.end();
}

// The length of the quoted text that `text` starts with, as quote() writes it.
std::size_t quoted_length(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

}  // namespace

std::string without_flags(std::string_view message) {
  constexpr std::size_t kNone = std::string::npos;
  std::string result;
  std::size_t hint = kNone;  // where the open bracket stands in the result
  while (!message.empty()) {
    std::size_t taken = message.front() == '"' ? quoted_length(message) : 1;
    if (message.starts_with(" (")) hint = result.size();
    if (message.front() == ')') hint = kNone;
    if (message.starts_with("--") && (result.empty() || result.back() == ' ' || result.back() == '(')) {
      taken = std::min(message.find_first_not_of("-abcdefghijklmnopqrstuvwxyz"), message.size());
      if (std::string name(message.substr(2, taken - 2)); is_option(name)) {
        std::replace(name.begin(), name.end(), '-', '_');
        result += name;
        message.remove_prefix(taken);
        continue;
      }
      if (const std::size_t close = message.find(')'); hint != kNone && close != kNone) {
        result.resize(std::exchange(hint, kNone));
        message.remove_prefix(close + 1);
        continue;
      }
    }
    result += message.substr(0, taken);
    message.remove_prefix(taken);
  }
  return result;
}

}  // namespace tvgraph
