#include "tools/cli/framework/job.h"

#include "plugin/core/output_file.h"
#include "plugin/core/resources.h"

namespace tvgraph::cli {
namespace {

Resources read_resources(const Arguments& arguments) {
  Resources resources;
  for (const ResourceOption& option : resource_options()) {
    const std::string name(option.name);
    if (arguments.has(name)) option.set(resources, arguments.text(name));
  }
  return resources;
}

Context::Limits without(std::size_t overhead, Context::Limits limits) {
  limits.workspace -= overhead;
  return limits;
}

}  // namespace

FlagGroup general_flags() {
  return {"General",
          {{"json", "", "Print one JSON object in place of the summary"},
           {"threads", "N", "The most threads that compute (default: the usable cores)"},
           {"memory", "SIZE", "The process's peak memory, such as 256M or 4G (default: half of the machine's)"},
           {"temp-dir", "DIR", "Where spill files go (default: the store's directory)"}}};
}

Positional store_positional() { return {"DB", "The store's directory"}; }

Flag result_name_flag() { return {"name", "NAME", "Which result (default: default)"}; }

Job::Job(const Arguments& arguments, const std::string& store_path, const Role& role)
    : json_(arguments.has("json")),
      resources_(read_resources(arguments)),
      terminal_(role.silent),
      context_(without(role.overhead, limits_for(resources_, store_path)), &terminal_) {}

void Job::summarise(const std::string& text, const std::string& json, bool aside) {
  terminal_.clear();
  (aside ? print_aside : print)((json_ ? json : text) + '\n');
}

}  // namespace tvgraph::cli
