#include "plugin/core/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "storage/base/text.h"

namespace tvgraph::core {
namespace {

[[noreturn]] void fail(const std::string& path, int error) {
  if (error == EINTR) throw Interrupted();
  const Message message{Place(path == "-" ? "standard output" : path), "cannot write: " + describe_errno(error)};
  if (error == EPIPE && (path == "-" || path == "/dev/stdout")) throw ClosedOutput(message);
  throw StoreError(message);
}

void refuse_file_of_store(const std::filesystem::path& path) {
  const std::string name = path.filename();
  const bool vital = name == "TVGRAPH" || name == "CURRENT" || name.starts_with("MANIFEST-") || name.ends_with(".sst");
  if (vital && ::access((path.parent_path() / "TVGRAPH").c_str(), F_OK) == 0)
    throw UsageError(Place(path.string()), "belongs to a store, and writing it would damage that",
                     {"name another file"});
}

// The file behind a link is what gets replaced. /dev/stdout is a link too, but to a file that is open already.
std::string followed(const std::string& path) {
  std::error_code error;
  if (path.starts_with("/dev/") || path.starts_with("/proc/") || !std::filesystem::is_symlink(path, error)) return path;
  const std::filesystem::path target = std::filesystem::canonical(path, error);
  return error ? path : target.string();
}

}  // namespace

void OutputFile::check_writable(const std::string& path) {
  refuse_file_of_store(followed(path));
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
  path_ = followed(path_);
  refuse_file_of_store(path_);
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
