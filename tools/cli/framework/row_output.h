#pragma once

#include <string>
#include <vector>

#include "tools/cli/framework/job.h"

namespace tvgraph::cli {

// Throws UsageError if `output` is one of the files that the command reads.
void refuse_replacing(const std::vector<std::string>& inputs, const std::string& output);

// Where a command's rows go, and in what format.
class RowOutput {
 public:
  // --output and --format.
  static std::vector<Flag> flags();
  // For a command whose only output is the rows, so that --json is about them.
  static RowOutput of(const Arguments& arguments, const std::vector<std::string>& inputs = {});

  // Throws now, and not after the work, if `path` cannot be written or is one of the `inputs`.
  RowOutput(std::string path, const std::string& format, const std::vector<std::string>& inputs);

  const std::string& path() const { return path_; }
  void write(RowStream& rows, Job& job) const;
  // The same for nodes that were asked for. Returns the exit status, which is a failure if some are unknown.
  int write_answers(RowStream& rows, Job& job) const;

 private:
  std::string path_;
  std::string format_;
};

}  // namespace tvgraph::cli
