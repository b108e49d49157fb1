#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "tools/cli/framework/command.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/process.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::cli {
namespace {

// The parser gives meanings of its own to "[a,b]" and "++", and heeds "--" only before the first id. Such words, and
// all after a "--", pass through it behind this mark.
constexpr char kLiteral = '\xFF';  // which no UTF-8 starts with

// Last first, as the parser takes them. "help COMMAND" is "COMMAND --help".
std::vector<std::string> marked_words(int argc, char** argv) {
  std::vector<std::string> words;
  bool flags_ended = false;
  const bool help = argc > 1 && std::string_view(argv[1]) == "help";
  for (int i = help ? 2 : 1; i < argc; ++i) {
    const std::string word = argv[i];
    if (word == "--" && !std::exchange(flags_ended, true)) continue;
    const bool literal = flags_ended || word == "++" || word.starts_with('[') || word.starts_with(kLiteral);
    words.push_back(literal ? kLiteral + word : word);
  }
  if (help) words.emplace_back("--help");
  return {words.rbegin(), words.rend()};
}

std::vector<std::string> unmarked(std::vector<std::string> words) {
  for (std::string& word : words) word.erase(0, word.starts_with(kLiteral) ? 1 : 0);
  return words;
}

void declare(CLI::App& app, const Command& command) {
  for (const Positional& positional : command.positionals) {
    CLI::Option* option = app.add_option(positional.name)->type_name("");
    option->required(positional.count != Positional::kAny);
    if (positional.count != Positional::kOne) option->expected(1, -1)->allow_extra_args();
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      CLI::Option* option = flag.placeholder.empty() ? app.add_flag("--" + flag.name)->disable_flag_override()
                                                     : app.add_option("--" + flag.name)->type_name(flag.placeholder);
      option->required(flag.required);
      if (flag.repeats) option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
  }
}

Arguments collect(const CLI::App& app, const Command& command) {
  Arguments arguments;
  for (const CLI::Option* option : app.get_options()) {
    if (option->count() == 0) continue;
    const bool repeats = option->get_multi_option_policy() == CLI::MultiOptionPolicy::TakeAll;
    if (option->nonpositional() && option->count() > 1 && !repeats)
      throw UsageError(option->get_name() + " is given twice");
    if (option->nonpositional() && std::ranges::count(option->results(), "") > 0) {
      throw UsageError(option->get_name() + " needs a value that is not empty");
    }
    arguments.set(option->get_single_name(), unmarked(option->results()));
  }
  for (const FlagGroup& group : command.groups) {
    for (const Flag& flag : group.flags) {
      if (flag.option.empty() || !arguments.has(flag.name)) continue;
      std::string& text = arguments.options[flag.option];
      for (const std::string& value : arguments.list(flag.name)) text += (text.empty() ? "" : "\n") + value;
      if (flag.placeholder.empty()) text = "true";
    }
  }
  return arguments;
}

}  // namespace

int dispatch(const Command& program, const std::vector<Command>& commands, int argc, char** argv) {
  CLI::App root(program.summary, program.name);
  root.set_version_flag("--version", program.name + " " + version());
  declare(root, program);
  std::map<const CLI::App*, const Command*> declared = {{&root, &program}};
  for (const Command& command : commands) {
    const std::size_t space = command.name.find(' ');
    CLI::App* parent = space == std::string::npos ? &root : root.get_subcommand(command.name.substr(0, space));
    parent->require_subcommand(0, 1);
    CLI::App* app = parent->add_subcommand(command.name.substr(space + 1), command.summary);
    declare(*app, command);
    declared[app] = &command;
  }

  const auto chosen = [&] {
    const CLI::App* app = &root;
    while (!app->get_subcommands().empty()) app = app->get_subcommands().front();
    return app;
  };
  const auto see_help = [&] {
    return " (see `" + program.name + (chosen() == &root ? "" : " " + declared[chosen()]->name) + " --help`)";
  };
  try {
    root.parse(marked_words(argc, argv));
  } catch (const CLI::CallForVersion& call) {
    print_line(call.what());
    return 0;
  } catch (const CLI::CallForHelp&) {
    if (argc > 2 && std::string_view(argv[1]) == "help" && argv[2][0] != '-' && std::string_view(argv[2]) != "help" &&
        chosen() == &root)
      throw UsageError("there is no command \"" + std::string(argv[2]) + "\"" + see_help());
    print(help_of(*declared[chosen()], program, commands));
    return 0;
  } catch (const CLI::ParseError& error) {
    std::string message = error.what();
    std::erase(message, kLiteral);
    const CLI::Option* labels = chosen()->get_option_no_throw("--labels");
    if (dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr && labels != nullptr && labels->count() > 0 &&
        message.find(" -") == std::string::npos)
      message += "; each file of labels needs its own --labels";
    throw UsageError(message + see_help());
  }
  const Command& command = *declared[chosen()];
  if (command.run == nullptr) throw UsageError("a command is needed" + see_help());
  spell_flags_as(command);
  return command.run(collect(*chosen(), command));
}

}  // namespace tvgraph::cli
