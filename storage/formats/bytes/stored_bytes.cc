#include "storage/formats/bytes/stored_bytes.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace tvgraph::formats {
namespace {

class StoredStream final : public Stream {
 public:
  explicit StoredStream(std::shared_ptr<const StoredBytes> bytes) : Stream(bytes->name()), bytes_(std::move(bytes)) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = bytes_->read(offset_, out, room);
    offset_ += size;
    return size;
  }

  std::shared_ptr<const StoredBytes> bytes_;
  std::uint64_t offset_ = 0;
};

}  // namespace

StoredBytes::StoredBytes(const std::string& path, Reading& reading)
    : name_(path), reading_(reading), kept_(""), size_(stored_size(path)), done_at_end_(reading.bytes_done + size_) {
  descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) fail_to_read(name_, errno);
}

StoredBytes::StoredBytes(Stream& stream, Reading& reading)
    : name_(stream.name()), reading_(reading), kept_(reading.context.temp_dir()) {
  for (std::string_view bytes; !(bytes = stream.peek(Stream::kBlock)).empty(); stream.skip(bytes.size())) {
    reading.context.throw_if_cancelled();
    kept_.append(bytes.data(), bytes.size());
  }
  size_ = kept_.size();
}

StoredBytes::~StoredBytes() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::size_t StoredBytes::read(std::uint64_t offset, char* out, std::size_t room) const {
  if (reading_.abandoned || reading_.context.cancelled()) throw Interrupted();
  if (offset >= size_) return 0;
  room = std::min<std::uint64_t>(room, size_ - offset);
  if (descriptor_ < 0) {
    kept_.read(offset, out, room);
    return room;
  }
  ssize_t size = 0;
  while ((size = ::pread(descriptor_, out, room, static_cast<off_t>(offset))) < 0) {
    if (errno != EINTR) fail_to_read(name_, errno);
  }
  report_progress(reading_, done_at_end_ - size_ + offset + size);
  return size;
}

void StoredBytes::count_as_read() const {
  if (descriptor_ >= 0) report_progress(reading_, done_at_end_);
}

StreamPtr stream_of(std::shared_ptr<const StoredBytes> bytes) {
  return std::make_unique<StoredStream>(std::move(bytes));
}

}  // namespace tvgraph::formats
