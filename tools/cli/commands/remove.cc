#include "storage/base/text.h"
#include "storage/store/store.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

int run(const Arguments& arguments) {
  Job job(arguments, arguments.text("DB"));
  const std::string name = arguments.text("name");
  Store(arguments.text("DB"), Access::kWrite).remove_result(name);
  job.summarise("removed " + quote(name), Json::object({{"removed", name}}).text());
  return 0;
}

}  // namespace

Command remove_command() {
  return {.name = "remove",
          .summary = "Remove a result, and its checkpoint, from a store",
          .examples = {"tvgraph remove friends.db --name age"},
          .positionals = {store_positional()},
          .groups = {{"Result", {{"name", "NAME", "Which result", true}}}, general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli
