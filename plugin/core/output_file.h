#pragma once

#include <string>
#include <string_view>

#include "tvgraph/monitor.h"

namespace tvgraph::core {

// The reader of standard output has gone, as `head` does.
struct ClosedOutput : StoreError {
  using StoreError::StoreError;
};

// A file that appears whole or not at all: until finish(), an earlier file of its name stays. A device or a pipe is
// written in place, and "-" is standard output. Nothing is buffered. Failures are StoreError or ClosedOutput.
class OutputFile {
 public:
  // A signal ends the wait on a full pipe once `monitor` has cancelled.
  explicit OutputFile(std::string path, Monitor* monitor = nullptr);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // Throws as the constructor would for a path that cannot be written, and touches nothing.
  static void check_writable(const std::string& path);

  bool is_standard() const { return path_ == "-"; }
  // For a library that opens its file itself, in place of write().
  std::string path_to_write() const { return is_standard() ? "/dev/stdout" : (partial_.empty() ? path_ : partial_); }
  void write(std::string_view text) const;
  void finish();

 private:
  std::string path_;
  Monitor* monitor_;
  std::string partial_;  // what is written and then renamed; empty when the file is written in place
  int descriptor_ = -1;
};

}  // namespace tvgraph::core
