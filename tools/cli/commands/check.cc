#include "storage/store/check.h"

#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments, arguments.text("DB"));
  const Store store(arguments.text("DB"), Access::kVerify);
  check_store(store, job.context());
  job.summarise(store.path() + ": no damage found", Json::object({{"ok", true}}).text());
  return 0;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "Verify every checksum and invariant of a store",
          .examples = {"tvgraph check friends.db"},
          .positionals = {store_positional()},
          .groups = {general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
