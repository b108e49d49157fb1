#pragma once

#include "tools/cli/framework/command.h"

namespace tvgraph::cli {

// The program itself, and the commands under it in the order that help lists them.
Command program_command();
std::vector<Command> all_commands();

// Each is in the file of its name; explain is beside predict.
Command run_command();
Command schema_command();
Command ingest_command();
Command learn_command();
Command query_command();
Command predict_command();
Command explain_command();
Command evaluate_command();
Command report_command();
Command suggest_command();
Command export_command();
Command info_command();
Command check_command();
Command remove_command();

}  // namespace tvgraph::cli
