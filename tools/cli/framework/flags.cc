#include "tools/cli/framework/flags.h"

#include <algorithm>

#include "tvgraph/error.h"

namespace tvgraph::cli {
namespace {

const Command* running = nullptr;

std::string flag_of(std::string_view option) {
  // In their commands, no other option wants the shorter name.
  std::string flag(option == "node_list" ? "nodes" : (option == "export_format" ? "format" : option));
  for (std::size_t i = 0; running != nullptr && i < running->groups.size(); ++i) {
    for (const Flag& each : running->groups[i].flags) flag = each.option == option ? each.name : flag;
  }
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

void add(std::vector<FlagGroup>& groups, std::string_view title, Flag flag) {
  const auto group =
      std::find_if(groups.begin(), groups.end(), [&](const FlagGroup& each) { return each.title == title; });
  (group != groups.end() ? *group : groups.emplace_back(FlagGroup{std::string(title)}))
      .flags.push_back(std::move(flag));
}

}  // namespace

void spell_flags_as(const Command& command) {
  static Command kept;
  kept = command;
  running = &kept;
}

std::string as_flag(const Mention& mention) {
  if (mention.kind == Mention::Kind::kOperation)
    return "`tvgraph " + (mention.name == "contributions" ? "explain" : mention.name) + "`";
  std::string flag = "--" + flag_of(mention.name);
  if (mention.value.empty()) return flag;
  // So that it can be pasted into a shell.
  const bool plain = mention.value.find_first_of(" \t#?*!$&;<>|()[]{}`~\\\"") == std::string::npos;
  return flag + (mention.value.starts_with('-') ? "=" : " ") + (plain ? mention.value : "'" + mention.value + "'");
}

std::vector<FlagGroup> flags_for(const std::function<bool(const core::Option&)>& wanted, std::vector<FlagGroup> own) {
  for (const core::Option& option : core::all_options()) {
    if (!wanted(option)) continue;
    add(own, option.group,
        {.name = flag_of(option.name),
         .placeholder = std::string(option.placeholder),
         .help = option.help,
         .option = std::string(option.name),
         .repeats = option.repeats});
  }
  add(own, "General", {"json", "", "Print one JSON object in place of the summary"});
  add(own, "General", {"verbose", "", "Also say how the work was done"});
  return own;
}

std::vector<FlagGroup> flags_for(std::string_view operation, std::vector<FlagGroup> own) {
  return flags_for([&](const core::Option& option) { return option.serves(operation); }, std::move(own));
}

Flag& flag_for(std::string_view option, std::vector<FlagGroup>& groups) {
  for (FlagGroup& group : groups) {
    for (Flag& flag : group.flags) {
      if (flag.option == option) return flag;
    }
  }
  throw std::logic_error("no flag sets the option " + std::string(option));
}

void require_file_for_reading_flags(const Arguments& arguments, const std::string& file_flag) {
  for (const auto& [name, text] : arguments.options) {
    const core::Option& option = core::option_named(name);
    // Those that query heeds are for a list of nodes, and the rest of them for labels.
    const bool for_nodes = option.serves("query");
    const bool for_labels = option.serves("report");
    if (!option.for_files || (for_nodes && arguments.has("nodes")) || (for_labels && arguments.has(file_flag)))
      continue;
    throw UsageError("--" + flag_of(name) + " is for --" + (for_labels ? file_flag : "nodes") + " FILE");
  }
}

Flag label_files_flag(std::string name, const std::string& help, bool required) {
  return {.name = std::move(name),
          .placeholder = "FILE",
          .help = help + ". Repeat it for more files",
          .required = required,
          .repeats = true};
}

Positional store_positional() { return {"DB", "The store's directory"}; }

}  // namespace tvgraph::cli
