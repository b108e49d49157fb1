// The parser can write help too, but each of its versions lays it out otherwise, and the later ones break the examples'
// lines.
#include <fmt/format.h>

#include "tools/cli/framework/command.h"

namespace tvgraph::cli {
namespace {

std::string row(const std::string& left, const std::string& right) {
  constexpr std::size_t kWidth = 28;
  return left.size() < kWidth ? fmt::format("  {:{}}{}\n", left, kWidth, right)
                              : fmt::format("  {}\n  {:{}}{}\n", left, "", kWidth, right);
}

}  // namespace

std::string help_of(const Command& command, const Command& program, const std::vector<Command>& commands) {
  const bool is_program = &command == &program;
  const std::string prefix = is_program ? "" : command.name + " ";
  std::string usage = program.name + " " + prefix + "[OPTIONS]";
  std::string positionals;
  for (const auto& [name, help, count] : command.positionals) {
    usage += count == Positional::kAny ? " [" + name + "...]" : " " + name + (count == Positional::kOne ? "" : "...");
    positionals +=
        row(name + (count == Positional::kOne ? "" : " ...") + (count == Positional::kAny ? "" : " REQUIRED"), help);
  }
  std::string subcommands;
  for (const Command& each : commands) {
    if (each.name.starts_with(prefix) && each.name.find(' ', prefix.size()) == std::string::npos)
      subcommands += row(each.name.substr(prefix.size()), each.summary);
  }

  std::string text = fmt::format("{}\nUsage: {}{}\n", command.summary, usage, subcommands.empty() ? "" : " [COMMAND]");
  if (!positionals.empty()) text += "\nPositionals:\n" + positionals;
  text += "\nOptions:\n" + row("-h,--help", "Print this help message and exit");
  if (is_program) text += row("--version", "Print the version and exit");
  for (const FlagGroup& group : command.groups) {
    if (!group.flags.empty()) text += "\n" + group.title + ":\n";
    for (const Flag& flag : group.flags) {
      text += row("--" + flag.name + (flag.placeholder.empty() ? "" : " " + flag.placeholder) +
                      (flag.required ? " REQUIRED" : ""),
                  flag.help);
    }
  }
  if (!subcommands.empty()) text += "\nCommands:\n" + subcommands;
  text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  " + example + "\n";
  return text;
}

}  // namespace tvgraph::cli
