#include "plugin/core/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

#include "storage/base/text.h"

namespace tvgraph::core {
namespace {

[[noreturn]] void fail(const std::string& path, int error) {
  if (error == EINTR) throw Interrupted();
  const Message message{Place(path == "-" ? "standard output" : path), "cannot write: " + describe_errno(error)};
  if (error == EPIPE) throw ClosedOutput(message);
  throw StoreError(message);
}

}  // namespace

void OutputFile::check_writable(const std::string& path) {
  struct stat status = {};
  const bool exists = ::stat(path.c_str(), &status) == 0;
  if (exists && S_ISDIR(status.st_mode)) fail(path, EISDIR);
  const std::string folder = path.substr(0, path.rfind('/') + 1) + ".";
  if (::access((exists ? path : folder).c_str(), W_OK) != 0) fail(path, errno);
}

OutputFile::OutputFile(std::string path, Monitor* monitor) : path_(std::move(path)), monitor_(monitor) {
  if (is_standard()) return;
  if (path_.empty() || path_.find('\0') != std::string::npos)
    throw UsageError(quote(path_) + " cannot be the path of a file");
  struct stat status = {};
  const bool exists = ::lstat(path_.c_str(), &status) == 0;
  if (!exists || (S_ISREG(status.st_mode) && ::access(path_.c_str(), W_OK) == 0)) {
    partial_ = fmt::format("{}.partial-{}", path_, ::gettid());
  }
  descriptor_ = ::open((partial_.empty() ? path_ : partial_).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
                       exists ? status.st_mode & 0777 : 0666);
  if (descriptor_ < 0) fail(path_, errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!partial_.empty()) ::unlink(partial_.c_str());
}

void OutputFile::write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t count = ::write(is_standard() ? STDOUT_FILENO : descriptor_, text.data(), text.size());
    const int error = errno;
    if (count < 0 && (error != EINTR || (monitor_ != nullptr && monitor_->cancelled()))) fail(path_, error);
    if (count > 0) text.remove_prefix(count);
  }
}

void OutputFile::finish() {
  if (is_standard()) return;
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(path_, errno);
  if (!partial_.empty() && ::rename(partial_.c_str(), path_.c_str()) != 0) fail(path_, errno);
  partial_.clear();
}

}  // namespace tvgraph::core
