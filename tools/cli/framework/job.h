#pragma once

#include <string>

#include "plugin/core/summaries.h"
#include "tools/cli/framework/command.h"
#include "tools/cli/framework/terminal.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::cli {

// One command's options, and its voice.
class Job {
 public:
  enum class Stream { kOutput, kError };

  // Of several processes, all but one are silent.
  explicit Job(const Arguments& arguments, bool silent = false);

  const core::Options& options() const { return options_; }
  Terminal& terminal() { return terminal_; }
  // The store that DB names, or else a temporary one.
  GraphStore open_store();
  // The files that a flag names, to be read as the options say.
  LabelFile label_file(const std::string& flag) const;

  // Where a summary goes when `path` takes the command's data.
  static Stream beside(const std::string& path) {
    return path == "-" || path == "/dev/stdout" ? Stream::kError : Stream::kOutput;
  }
  // As --json and --verbose say.
  void summarise(const core::Summary& summary, Stream stream = Stream::kOutput);

 private:
  const Arguments& arguments_;
  core::Options options_;
  Terminal terminal_;
};

}  // namespace tvgraph::cli
