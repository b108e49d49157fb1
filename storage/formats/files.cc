#include "storage/formats/files.h"

#include <sys/stat.h>

#include <algorithm>

#include "storage/formats/arrow/streams.h"
#include "storage/formats/options.h"
#include "storage/formats/registry.h"
#include "storage/formats/table/tables.h"

namespace tvgraph {

using namespace formats;

TextOptions without_layout(TextOptions options) {
  options.delimiter.clear();
  options.header.reset();
  return options;
}

void require_stdin_once(const std::vector<std::string>& paths) {
  if (std::count(paths.begin(), paths.end(), "-") > 1)
    throw UsageError("standard input can be read only once, and more than one file is \"-\"");
}

bool is_read_once(const std::string& path) {
  struct stat status = {};
  return path == "-" || name_of_arrow_stream(path) ||
         (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

void read_node_file(const std::string& path, const Context& context, const AskedNodeSink& visit,
                    const NodeFileOptions& options) {
  check_options(options.text);
  Reading reading = {context, options.text, std::nullopt};
  read_node_table(open_table(Location(path), reading), options.sides, options.time_column, reading, visit);
}

std::vector<ClassShare> read_share_file(const std::string& path, const Context& context, const TextOptions& options) {
  check_options(options);
  Reading reading = {context, options, std::nullopt};
  return read_share_table(open_table(Location(path), reading), reading);
}

}  // namespace tvgraph
