#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/core/options.h"

// A command as plain data, so that only parse.cc needs the argument parser's large header.
namespace tvgraph::cli {

inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;
inline constexpr int kExitInterrupted = 130;

struct Flag {
  std::string name;         // without its "--"
  std::string placeholder;  // empty for a switch
  std::string help;
  bool required = false;
  std::string option;  // the core's option that it sets; empty for a flag of the command line's own
  bool repeats = false;
};

// Flags that help lists under one heading.
struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

struct Positional {
  enum Count { kOne, kOneOrMore, kAny };

  std::string name;
  std::string help;
  Count count = kOne;
};

// What was typed, by the name of its flag or positional.
class Arguments {
 public:
  void set(const std::string& name, std::vector<std::string> values) { values_[name] = std::move(values); }

  bool has(const std::string& name) const { return values_.contains(name); }
  std::vector<std::string> list(const std::string& name) const;
  std::string text(const std::string& name, std::string_view fallback = {}) const;

  void forbid_together(const std::string& a, const std::string& b) const;

  core::OptionTexts options;  // from the flags that set one

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  std::string name;  // "generate rmat" is a subcommand of "generate"
  std::string summary;
  std::vector<std::string> examples;
  std::vector<Positional> positionals;
  std::vector<FlagGroup> groups;
  int (*run)(const Arguments&) = nullptr;  // returns the exit status; null for a command that only has subcommands
};

// `command` is `program`, or one of `commands`.
std::string help_of(const Command& command, const Command& program, const std::vector<Command>& commands);

// Runs the command that the words name, or prints help. Throws UsageError for words that fit none.
int dispatch(const Command& program, const std::vector<Command>& commands, int argc, char** argv);

}  // namespace tvgraph::cli
