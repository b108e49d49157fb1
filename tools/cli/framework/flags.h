#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/framework/command.h"
#include "tvgraph/message.h"

// The core's options, as flags.
namespace tvgraph::cli {

// The command line's Spelling: "--temp-dir", "--task regress", "`tvgraph ingest`".
std::string as_flag(const Mention& mention);

// From now on, by the names that this command has for the options.
void spell_flags_as(const Command& command);

// A command's own flags, then one for each option that `wanted` picks, then --json and --verbose. Groups of one title
// are joined.
std::vector<FlagGroup> flags_for(const std::function<bool(const core::Option&)>& wanted,
                                 std::vector<FlagGroup> own = {});
std::vector<FlagGroup> flags_for(std::string_view operation, std::vector<FlagGroup> own = {});

// The flag that sets `option`, which must be among them.
Flag& flag_for(std::string_view option, std::vector<FlagGroup>& groups);

// Throws UsageError if a flag says how to read a file, and `file_flag` names none.
void require_file_for_reading_flags(const Arguments& arguments, const std::string& file_flag);

Positional store_positional();
// It may be given again, for further files.
Flag label_files_flag(std::string name, const std::string& help, bool required);

}  // namespace tvgraph::cli
