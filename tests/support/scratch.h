#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "storage/base/context.h"

namespace tvgraph::testing {

// A directory that lasts as long as this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  const std::string& root() const { return root_; }
  std::string path(std::string_view name) const { return root_ + "/" + std::string(name); }
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::string root_;
};

std::string read_file(const std::string& path);

// The path of `name` in the reference material beside the checkout; empty when it is absent, and the test is skipped.
std::string shared_path(std::string_view name);

// Spells an option as the command line would.
std::string as_flag(const Mention& mention);

// Keeps what a job said.
struct Recorder : Monitor {
  void hear(Severity severity, const Message& message) override {
    (severity == Severity::kWarning ? warnings : notes).push_back(message.text(as_flag));
  }

  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

}  // namespace tvgraph::testing
