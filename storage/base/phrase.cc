#include "storage/base/phrase.h"

#include <stdexcept>
#include <utility>

namespace tvgraph {
namespace {

Phrase mentioning(std::vector<Mention> mentions) {
  Phrase named;
  named.parts.push_back({"", std::move(mentions)});
  return named;
}

}  // namespace

Phrase option(std::string_view name, std::string_view value) {
  return mentioning({{.name = std::string(name), .value = std::string(value)}});
}

Phrase either_option(std::string_view a, std::string_view b) {
  return mentioning({{.name = std::string(a)}, {.name = std::string(b)}});
}

Phrase operation(std::string_view name) { return mentioning({{Mention::Kind::kOperation, std::string(name)}}); }

Phrase fill_in(std::string_view pattern, std::initializer_list<Phrase> arguments) {
  constexpr std::string_view kGap = "{}";
  Phrase filled;
  for (const Phrase& argument : arguments) {
    const std::size_t gap = pattern.find(kGap);
    if (gap == std::string_view::npos) throw std::logic_error("a phrase has more arguments than gaps");
    filled += pattern.substr(0, gap);
    filled += argument;
    pattern.remove_prefix(gap + kGap.size());
  }
  return filled += pattern;
}

}  // namespace tvgraph
