#include "tools/cli/framework/row_output.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "plugin/core/output_file.h"
#include "plugin/core/rows/write_rows.h"

namespace tvgraph::cli {
namespace {

// An input may be a member of the file: "data.zip/edges.csv".
bool is_read_from(const struct stat& file, const std::filesystem::path& named) {
  std::filesystem::path input = named;
  struct stat other = {};
  if (input == "-" && ::fstat(STDIN_FILENO, &other) != 0) return false;
  while (input != "-" && input.has_relative_path() && ::stat(input.c_str(), &other) != 0) input = input.parent_path();
  if (S_ISDIR(other.st_mode) && input == named) {  // a folder of parts
    std::error_code error;
    for (std::filesystem::recursive_directory_iterator part(input, error), end; part != end; part.increment(error)) {
      if (!part->is_directory(error) && is_read_from(file, part->path())) return true;
    }
  }
  return other.st_dev == file.st_dev && other.st_ino == file.st_ino;
}

}  // namespace

void refuse_replacing(const std::vector<std::string>& inputs, const std::string& output) {
  struct stat file = {};
  if (output == "-" || ::stat(output.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) return;
  for (const std::string& input : inputs) {
    if (is_read_from(file, input))
      throw UsageError(Place(output), "is read by this command, and --output would replace it", {"name another file"});
  }
}

std::vector<Flag> RowOutput::flags() {
  return {{"output", "FILE", "Where to write the rows, whole or not at all (default: standard output)"},
          {"format", "NAME", "tsv, csv, jsonl or parquet (default: by the output's name, or tsv)"}};
}

RowOutput RowOutput::of(const Arguments& arguments, const std::vector<std::string>& inputs) {
  arguments.forbid_together("json", "format");
  return {arguments.text("output", "-"), arguments.has("json") ? "json" : arguments.text("format"), inputs};
}

RowOutput::RowOutput(std::string path, const std::string& format, const std::vector<std::string>& inputs)
    : path_(std::move(path)), format_(core::row_format_for(path_, format)) {
  refuse_replacing(inputs, path_);
  if (path_ != "-") core::OutputFile::check_writable(path_);
}

void RowOutput::write(RowStream& rows, Job& job) const {
  if (path_ == "-" && ::isatty(STDOUT_FILENO) == 1) job.terminal().stop_drawing();
  rows.write(path_, format_);
}

int RowOutput::write_answers(RowStream& rows, Job& job) const {
  try {
    write(rows, job);
  } catch (const core::ClosedOutput&) {
    if (rows.unknown_nodes() == 0) throw;
  }
  return rows.unknown_nodes() == 0 ? 0 : kExitFailure;
}

}  // namespace tvgraph::cli
