#include "plugin/c/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "algorithms/learn_options.h"
#include "plugin/core/resources.h"
#include "storage/base/text.h"

namespace tvgraph::c {
namespace {

using namespace std::string_view_literals;
using Setter = std::function<void(Settings&, std::string_view text)>;

Setter existing_switch(std::string_view flag, Existing choice) {
  return [=](Settings& settings, std::string_view text) {
    if (parse_choice(flag, text, std::array{"false"sv, "true"sv}) == 0) return;
    if (settings.ingest.existing != Existing::kRefuse) throw UsageError("append and replace do not go together");
    settings.ingest.existing = choice;
  };
}

std::map<std::string, Setter> make_setters() {
  std::map<std::string, Setter> all;
  const auto add = [&](std::string_view flag, Setter setter) {
    std::string name(flag);
    std::replace(name.begin(), name.end(), '-', '_');
    all.emplace(std::move(name), std::move(setter));
  };
  for (const LearnOption& option : learn_options()) {
    add(option.name, [&](Settings& settings, std::string_view text) { option.set(settings.learn, option.name, text); });
  }
  for (const ResourceOption& option : resource_options()) {
    add(option.name, [&](Settings& settings, std::string_view text) { option.set(settings.resources, text); });
  }
  add("duplicates",
      [](Settings& settings, std::string_view text) { settings.ingest.duplicates = parse_duplicates(text); });
  add("append", existing_switch("append", Existing::kAppend));
  add("replace", existing_switch("replace", Existing::kReplace));
  return all;
}

const std::map<std::string, Setter>& setters() {
  static const std::map<std::string, Setter> all = make_setters();
  return all;
}

}  // namespace

Settings::Settings(const OptionTexts& texts) {
  for (const auto& [name, text] : texts) {
    require_option(name);
    setters().at(name)(*this, text);
  }
}

const std::vector<std::string>& option_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    for (const auto& entry : setters()) all.push_back(entry.first);
    return all;
  }();
  return names;
}

void require_option(const std::string& name) {
  if (setters().contains(name)) return;
  throw UsageError(fmt::format("there is no option {}; there are {}", quote(name), fmt::join(option_names(), ", ")));
}

}  // namespace tvgraph::c
