// Writes the manual page and the shell completion from the commands' own declarations, as a step of the build.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/process.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::cli {
namespace {

// One line of running text.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
  for (const char c : text) escaped += c == '-' ? "\\-" : (c == '\\' ? "\\e" : std::string(1, c));
  return escaped;
}

std::string examples_of(const Command& command) {
  if (command.examples.empty()) return "";
  std::string text = ".PP\n.RS 4\n.EX\n";
  for (const std::string& example : command.examples) text += roff(example) + '\n';
  return text + ".EE\n.RE\n";
}

std::string section_of(const Command& command) {
  std::string usage = "tvgraph " + command.name;
  std::string items;
  for (const Positional& positional : command.positionals) {
    const std::string words = positional.name + (positional.count == Positional::kOne ? "" : "...");
    usage += positional.count == Positional::kAny ? " [" + words + "]" : " " + words;
    items += fmt::format(".TP\n.I {}\n{}\n", roff(positional.name), roff(positional.help));
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      if (flag.required) usage += fmt::format(" --{} {}", flag.name, flag.placeholder);
      const std::string value = flag.placeholder.empty() ? "" : fmt::format(" \\fI{}\\fR", roff(flag.placeholder));
      items += fmt::format(".TP\n\\fB{}\\fR{}\n{}\n", roff("--" + flag.name), value, roff(flag.help));
    }
  }
  return fmt::format(".SS \"{}\"\n{}.\n{}{}", roff(usage), roff(command.summary), examples_of(command), items);
}

std::string manual_page() {
  const Command program = program_command();
  std::string page = fmt::format(R"(.TH TVGRAPH 1 "" "tvgraph {}"
.SH NAME
tvgraph \- labels for every node of a graph, from the labels of a few
.SH SYNOPSIS
.B tvgraph
.IR COMMAND " [" ARGUMENT ...]
.SH DESCRIPTION
{}
Results go to standard output; progress, warnings and errors go to standard error.
{}.SH COMMANDS
)",
                                 version(), roff(program.summary), examples_of(program));
  for (const Command& command : all_commands()) {
    if (command.run != nullptr) page += section_of(command);
  }
  return page + fmt::format(
                    ".SH \"EXIT STATUS\"\n0 when done; {} for bad input, or a failure of the store or the machine; {} "
                    "for bad usage; {} when interrupted.\n",
                    kExitFailure, kExitUsage, kExitInterrupted);
}

// The lines of a `case` on the words so far, for a command and those under it.
std::string completions_of(const Command& command, const std::vector<Command>& commands) {
  const std::string prefix = command.name.empty() ? "" : command.name + ' ';
  std::vector<std::string> under;
  std::string flags = command.name.empty() ? "--help --version" : "--help";
  std::string cases;
  for (const Command& other : commands) {
    if (!other.name.starts_with(prefix) || other.name.find(' ', prefix.size()) != std::string::npos) continue;
    under.push_back(other.name.substr(prefix.size()));
    cases += completions_of(other, commands);
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) flags += " --" + flag.name;
  }
  return cases + fmt::format("    '{}'*) offered='{}' flags='{}' ;;\n", prefix, fmt::join(under, " "), flags);
}

std::string bash_completion() {
  return fmt::format(R"(# Completes tvgraph's commands and flags, and leaves file names to the shell.
_tvgraph() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} offered flags
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{}  esac
  [[ $word != -* ]] || offered=$flags
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}}
complete -o default -F _tvgraph tvgraph
)",
                     completions_of({}, all_commands()));
}

void write(const std::string& path, const std::string& text) {
  if (!(std::ofstream(path) << text << std::flush)) throw Error(path + ": cannot write the file");
}

}  // namespace
}  // namespace tvgraph::cli

int main(int argc, char** argv) {
  using namespace tvgraph::cli;
  return run_process([&] {
    if (argc != 3) throw tvgraph::UsageError("give the paths of the manual page and the bash completion");
    write(argv[1], manual_page());
    write(argv[2], bash_completion());
    return 0;
  });
}
