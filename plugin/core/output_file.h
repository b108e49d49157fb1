#pragma once

#include <exception>
#include <string>
#include <string_view>

namespace tvgraph::cli {

// The reader of standard output has gone, as `head` does. The program ends quietly.
struct ClosedOutput : std::exception {};

// These write to standard output, unbuffered, and throw StoreError or ClosedOutput when that fails.
void print(std::string_view text);
void print_line(std::string_view text);

// A file that appears whole or not at all: until finish(), an earlier file of its name stays. A device or a pipe is
// written in place, and "-" is standard output.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  bool is_standard() const { return path_ == "-"; }
  void write(std::string_view text) const;
  void finish();

 private:
  std::string path_;
  std::string partial_;  // what is written and then renamed; empty when the file is written in place
  int descriptor_ = -1;
};

// To standard error, which has no one to report a failure to.
void print_aside(std::string_view text);

}  // namespace tvgraph::cli
