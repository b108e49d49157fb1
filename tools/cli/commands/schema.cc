#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/process.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments);
  SchemaOptions options = core::schema_options(job.options());
  options.paths = arguments.list("FILE");
  print_line(job.open_store().schema(options));
  return 0;
}

}  // namespace

Command schema_command() {
  return {.name = "schema",
          .summary = "Propose a schema for some tables: their keys, links, times and types",
          .examples = {"tvgraph schema accounts.csv payments.csv > bank.json",
                       "tvgraph schema people.csv --column-type zip=category"},
          .positionals = {{"FILE", "The tables; - is standard input", Positional::kOneOrMore}},
          .groups = flags_for("schema"),
          .run = run};
}

}  // namespace tvgraph::cli
