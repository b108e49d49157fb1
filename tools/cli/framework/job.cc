#include "tools/cli/framework/job.h"

#include "plugin/core/output_file.h"
#include "tools/cli/framework/flags.h"

namespace tvgraph::cli {

Job::Job(const Arguments& arguments, bool silent)
    : arguments_(arguments),
      options_(core::parse_options(arguments.options)),
      terminal_({.silent = silent, .verbose = arguments.has("verbose")}) {}

GraphStore Job::open_store() {
  if (arguments_.has("DB") && arguments_.text("DB").empty()) throw StoreError("the store's path is empty");
  GraphStore store = arguments_.has("DB") ? GraphStore(arguments_.text("DB")) : GraphStore();
  store.set_resources(options_.resources);
  store.set_monitor(&terminal_);
  return store;
}

LabelFile Job::label_file(const std::string& flag) const {
  const std::vector<std::string> paths = arguments_.list(flag);
  return {paths.at(0), options_.label_file, {paths.begin() + 1, paths.end()}};
}

void Job::summarise(const core::Summary& summary, Stream stream) {
  terminal_.clear();
  const std::string text =
      arguments_.has("json") ? summary.json + '\n' : summary.text(as_flag, arguments_.has("verbose"));
  try {
    stream == Stream::kError ? print_aside(text) : print(text);
  } catch (const core::ClosedOutput&) {
    // That no one reads the summary changes neither the rest of the job nor its status.
  }
}

}  // namespace tvgraph::cli
