#include "storage/base/spill.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include "storage/base/machine.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{256} << 10;

[[noreturn]] void fail(const std::string& directory, std::string_view action, int error) {
  throw StoreError(Place(directory), fmt::format("cannot {} a spill file: {}", action, describe_errno(error)),
                   {phrase("{} picks another place", option("temp_dir"))});
}

int open_nameless(const std::string& directory) {
  int descriptor = ::open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor >= 0) return descriptor;
  std::string name = directory + "/tvgraph-spill-XXXXXX";  // for file systems without O_TMPFILE
  descriptor = ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) fail(directory, "create", errno);
  ::unlink(name.c_str());
  return descriptor;
}

}  // namespace

Spill::~Spill() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spill::swap(Spill& other) noexcept {
  std::swap(directory_, other.directory_);
  std::swap(descriptor_, other.descriptor_);
  std::swap(written_, other.written_);
  std::swap(buffer_, other.buffer_);
}

void Spill::append(const void* data, std::size_t bytes) {
  if (buffer_.size() + bytes > kBufferBytes) {
    write_at(written_, buffer_.data(), buffer_.size());
    buffer_.clear();
    if (bytes > kBufferBytes) return write_at(written_, data, bytes);
  }
  buffer_.append(static_cast<const char*>(data), bytes);
}

void Spill::put_text(std::string_view text) {
  put(static_cast<std::uint32_t>(text.size()));
  append(text.data(), text.size());
}

void Spill::write_at(std::uint64_t offset, const void* data, std::size_t bytes) {
  if (descriptor_ < 0) {
    if (directory_.empty()) directory_ = system_temp_dir();
    descriptor_ = open_nameless(directory_);
  }
  for (const char* next = static_cast<const char*>(data); bytes > 0;) {
    const ssize_t count = ::pwrite(descriptor_, next, bytes, static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail(directory_, "write", errno);
    next += count;
    bytes -= count;
    written_ = std::max(written_, offset += count);
  }
}

void Spill::read(std::uint64_t offset, void* data, std::size_t bytes) const {
  char* next = static_cast<char*>(data);
  while (bytes > 0 && offset < written_) {
    const ssize_t count = ::pread(descriptor_, next, bytes, static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail(directory_, "read", count < 0 ? errno : EIO);
    next += count;
    bytes -= count;
    offset += count;
  }
  if (bytes > 0) buffer_.copy(next, bytes, offset - written_);
}

void Spill::discard(std::uint64_t offset, std::uint64_t bytes) const {
  if (descriptor_ < 0) return;
  // A file system that cannot punch holes gives the room back when the file closes.
  ::fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
              static_cast<off_t>(bytes));
}

void SpillReader::refill(std::size_t bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(position_));
  position_ = 0;
  const std::size_t kept = buffer_.size();
  const std::size_t fresh = std::min<std::uint64_t>(std::max(bytes, buffer_bytes_) - kept, end_ - next_);
  if (kept + fresh < bytes) throw StoreError("a spill file ends too soon; the disk may be failing");
  buffer_.resize(kept + fresh);
  spill_->read(next_, buffer_.data() + kept, fresh);
  next_ += fresh;
}

}  // namespace tvgraph
