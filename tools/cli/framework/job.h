#pragma once

#include <string>

#include "storage/base/context.h"
#include "tools/cli/framework/command.h"
#include "tools/cli/framework/terminal.h"
#include "tvgraph/options.h"

namespace tvgraph::cli {

// --json, --threads, --memory and --temp-dir, which every command takes.
FlagGroup general_flags();
Positional store_positional();
Flag result_name_flag();

// For a process that is one of several.
struct Role {
  bool silent = false;
  std::size_t overhead = 0;  // bytes of the budget that the job cannot have
};

// What those flags come to, for one command's work on one store.
class Job {
 public:
  Job(const Arguments& arguments, const std::string& store_path, const Role& role = {});

  const Resources& resources() const { return resources_; }
  const Context& context() const { return context_; }
  // Prints one of the two, as --json says: on standard output, or aside when that is for a table.
  void summarise(const std::string& text, const std::string& json, bool aside = false);
  void clear_progress() { terminal_.clear(); }

 private:
  bool json_;
  Resources resources_;
  Terminal terminal_;
  Context context_;
};

}  // namespace tvgraph::cli
