#include "tools/cli/framework/row_output.h"

#include <sys/stat.h>
#include <unistd.h>

#include "plugin/core/output_file.h"
#include "plugin/core/rows/write_rows.h"

namespace tvgraph::cli {
namespace {

bool same_file(const struct stat& file, const std::string& path) {
  struct stat other = {};
  const int status = path == "-" ? ::fstat(STDIN_FILENO, &other) : ::stat(path.c_str(), &other);
  return status == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino;
}

}  // namespace

std::vector<Flag> RowOutput::flags() {
  return {{"output", "FILE", "Where to write the rows, whole or not at all (default: standard output)"},
          {"format", "NAME", "tsv, csv or jsonl (default: by the output's name, or tsv)"}};
}

RowOutput RowOutput::of(const Arguments& arguments, const std::vector<std::string>& inputs) {
  arguments.forbid_together("json", "format");
  return {arguments.text("output", "-"), arguments.has("json") ? "json" : arguments.text("format"), inputs};
}

RowOutput::RowOutput(std::string path, const std::string& format, const std::vector<std::string>& inputs)
    : path_(std::move(path)), format_(core::row_format_for(path_, format)) {
  if (path_ == "-") return;
  struct stat file = {};
  if (::stat(path_.c_str(), &file) == 0 && S_ISREG(file.st_mode)) {
    for (const std::string& input : inputs) {
      if (same_file(file, input))
        throw UsageError(Place(path_), "is read by this command, and --output would replace it", {"name another file"});
    }
  }
  core::OutputFile::check_writable(path_);
}

void RowOutput::write(RowStream& rows, Job& job) const {
  if (path_ == "-" && ::isatty(STDOUT_FILENO) == 1) job.terminal().stop_drawing();
  rows.write(path_, format_);
}

}  // namespace tvgraph::cli
