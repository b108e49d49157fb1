#include "storage/formats/bytes/stream.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

class FileStream final : public Stream {
 public:
  FileStream(const std::string& path, Reading& reading) : Stream(display_name(path)), reading_(reading) {
    // Without O_NONBLOCK, opening a named pipe waits for its writer and cannot be cancelled.
    descriptor_ = path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor_ < 0) fail_to_read(name(), errno);
    ::posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
  }
  ~FileStream() override { ::close(descriptor_); }

  bool is_as_stored() const override { return true; }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    constexpr int kPatienceMs = 50;
    for (;;) {
      if (reading_.abandoned || reading_.context.cancelled()) throw Interrupted();
      pollfd request = {.fd = descriptor_, .events = POLLIN};
      const int ready = ::poll(&request, 1, kPatienceMs);
      if (ready == 0) continue;
      const ssize_t size = ready < 0 ? -1 : ::read(descriptor_, out, room);
      if (size >= 0) {
        report_progress(reading_, reading_.bytes_done + size);
        return size;
      }
      if (errno != EINTR && errno != EAGAIN) fail_to_read(name(), errno);
    }
  }

  Reading& reading_;
  int descriptor_ = -1;
};

}  // namespace

void Stream::fill(std::size_t least) {
  if (ended_) return;
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= std::exchange(begin_, 0);
  if (buffer_.size() < least + kBlock) buffer_.resize(least + kBlock);
  while (end_ < least && !ended_) {
    const std::size_t size = produce(buffer_.data() + end_, std::max(kBlock, least - end_));
    end_ += size;
    ended_ = size == 0;
  }
}

std::size_t Stream::read(char* out, std::size_t room) {
  if (begin_ == end_ && !ended_ && room >= kBlock) {
    const std::size_t size = produce(out, room);
    ended_ = size == 0;
    return size;
  }
  const std::size_t size = peek(1).copy(out, room);
  skip(size);
  return size;
}

std::string display_name(const std::string& path) { return path == "-" ? "stdin" : path; }

std::string printable(std::string_view name) {
  std::string text(name);
  std::replace_if(text.begin(), text.end(), is_control, '?');
  return text;
}

void fail_to_read(const std::string& name, int error) {
  throw InputError(Place(name), fmt::format("cannot be read: {}", describe_errno(error)));
}

void report_progress(Reading& reading, std::uint64_t bytes_done) {
  reading.bytes_done = bytes_done;
  reading.context.progress({"reading", "bytes", bytes_done, reading.bytes_total});
}

std::uint64_t stored_size(const std::string& path) {
  struct stat status = {};
  const bool readable = path == "-" ? ::fstat(STDIN_FILENO, &status) == 0
                                    : ::stat(path.c_str(), &status) == 0 && ::access(path.c_str(), R_OK) == 0;
  if (!readable) fail_to_read(display_name(path), errno);
  if (S_ISDIR(status.st_mode)) throw InputError(Place(path), "is a directory; name the files in it");
  return S_ISREG(status.st_mode) ? status.st_size : 0;
}

StreamPtr open_file(const std::string& path, Reading& reading) { return std::make_unique<FileStream>(path, reading); }

}  // namespace tvgraph::formats
