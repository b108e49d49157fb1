#include "plugin/core/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

#include "storage/base/text.h"
#include "tools/cli/framework/process.h"
#include "tvgraph/error.h"

namespace tvgraph::cli {
namespace {

// Returns errno, or 0.
int write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor, text.data(), text.size());
    if (count < 0 && (errno != EINTR || interrupted())) return errno;
    if (count > 0) text.remove_prefix(count);
  }
  return 0;
}

void require_written(int error, std::string_view name) {
  if (error == EPIPE) throw ClosedOutput();
  if (error == EINTR) throw Interrupted();
  if (error != 0) throw StoreError(fmt::format("{}: cannot write: {}", name, describe_errno(error)));
}

}  // namespace

void print(std::string_view text) { require_written(write_all(STDOUT_FILENO, text), "standard output"); }

void print_line(std::string_view text) { print(std::string(text) + '\n'); }

void print_aside(std::string_view text) { write_all(STDERR_FILENO, text); }

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (is_standard()) return;
  struct stat status = {};
  const bool exists = ::lstat(path_.c_str(), &status) == 0;
  if (!exists || (S_ISREG(status.st_mode) && ::access(path_.c_str(), W_OK) == 0)) {
    partial_ = fmt::format("{}.partial-{}", path_, ::getpid());
  }
  descriptor_ = ::open((partial_.empty() ? path_ : partial_).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
                       exists ? status.st_mode & 0777 : 0666);
  if (descriptor_ < 0) require_written(errno, path_);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!partial_.empty()) ::unlink(partial_.c_str());
}

void OutputFile::write(std::string_view text) const {
  is_standard() ? print(text) : require_written(write_all(descriptor_, text), path_);
}

void OutputFile::finish() {
  if (is_standard()) return;
  if (::close(std::exchange(descriptor_, -1)) != 0) require_written(errno, path_);
  if (!partial_.empty() && ::rename(partial_.c_str(), path_.c_str()) != 0) require_written(errno, path_);
  partial_.clear();
}

}  // namespace tvgraph::cli
