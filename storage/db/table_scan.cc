#include "storage/db/table_scan.h"

#include <fcntl.h>
#include <unistd.h>

#include <mutex>
#include <vector>

#include "storage/base/buffer.h"
#include "storage/base/bytes.h"
#include "storage/db/async_reads.h"
#include "storage/db/block_reads.h"

namespace tvgraph {
namespace {

static_assert(sizeof(FilePlace) <= TableScan::kBytesPerValue);

std::uint64_t page_before(std::uint64_t offset) { return offset / kDirectPage * kDirectPage; }
std::uint64_t page_after(std::uint64_t offset) { return divide_up(offset, kDirectPage) * kDirectPage; }

// Reading ahead is only a help: whatever stops it is met again, and reported, by the ordinary read.
template <class Use>
void with_file(const std::string& path, int flags, const Use& use) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | flags);
  if (descriptor < 0) return;
  use(descriptor);
  ::close(descriptor);
}

}  // namespace

struct TableScan::Impl {
  const Database& database;
  Table table;
  std::size_t extent_bytes;
  std::vector<FilePlace> places;

  std::mutex mutex;  // for the rest
  std::vector<Buffer<char>> spare_buffers;
  std::optional<AsyncReads> reads;  // made at need, since ending it takes tens of milliseconds
};

// A direct read, and the memory that it goes to.
struct TableScan::Extent::Landing {
  explicit Landing(Impl& of) : scan(of) {
    const std::lock_guard lock(scan.mutex);
    if (!scan.reads) scan.reads.emplace();
    if (scan.spare_buffers.empty()) scan.spare_buffers.emplace_back(scan.extent_bytes);
    buffer = std::move(scan.spare_buffers.back());
    scan.spare_buffers.pop_back();
  }
  Landing(const Landing&) = delete;
  Landing& operator=(const Landing&) = delete;
  ~Landing() {
    if (scan.reads) scan.reads->finish(request);
    const std::lock_guard lock(scan.mutex);
    scan.spare_buffers.push_back(std::move(buffer));
  }

  Impl& scan;
  Buffer<char> buffer;
  AsyncReads::Request request;
  std::size_t first = 0;
  std::size_t end = 0;
  std::uint64_t offset = 0;
  char* data = nullptr;
};

TableScan::Extent::Extent() = default;
TableScan::Extent::Extent(Extent&&) noexcept = default;
TableScan::Extent& TableScan::Extent::operator=(Extent&&) noexcept = default;
TableScan::Extent::~Extent() = default;

TableScan::TableScan(const Database& database, const Table& table, std::size_t values, std::size_t extent_bytes)
    : impl_(new Impl{database, table, extent_bytes, std::vector<FilePlace>(values)}) {}

TableScan::~TableScan() = default;

TableScan::Extent TableScan::announce(std::size_t first, std::size_t& end) {
  const std::vector<FilePlace>& places = impl_->places;
  const FilePlace& start = places[first];
  const std::uint64_t offset = page_before(start.offset);
  const auto fits = [&](const FilePlace& place) {
    // A page is lost in aligning a small buffer.
    return place.same_file(start) && page_after(place.end()) - offset + kDirectPage <= impl_->extent_bytes;
  };
  std::size_t last = first;
  while (last + 1 < end && fits(places[last + 1])) ++last;
  end = last + 1;

  Extent extent;
  if (!fits(start)) return extent;
  if (!impl_->database.reads_directly()) {
    with_file(*start.path, 0, [&](int descriptor) {
      for (std::size_t i = first; i <= last; ++i) {  // one at a time, since the kernel cuts a long request short
        ::posix_fadvise(descriptor, static_cast<off_t>(places[i].offset), static_cast<off_t>(places[i].bytes),
                        POSIX_FADV_WILLNEED);
      }
    });
    return extent;
  }
  Extent::Landing& landing = *(extent.landing_ = std::make_unique<Extent::Landing>(*impl_));
  landing.first = first;
  landing.end = end;
  landing.offset = offset;
  landing.data = first_page_of(landing.buffer.data());
  with_file(*start.path, O_DIRECT, [&](int descriptor) {
    impl_->reads->start(landing.request, descriptor, offset, {landing.data, page_after(places[last].end()) - offset});
  });
  return extent;
}

Blob TableScan::read(std::size_t index, const Extent& extent) {
  FilePlace& place = impl_->places[index];
  ReadWatch watch;
  Extent::Landing* landing = extent.landing_.get();
  if (landing != nullptr && index >= landing->first && index < landing->end &&
      place.end() <= landing->offset + impl_->reads.value().finish(landing->request)) {
    watch.offer(place, landing->data + (place.offset - landing->offset));
  }
  Blob blob = impl_->database.read(impl_->table, index);
  // A search ends with reading the block that has the value.
  place = watch.last_read().bytes > blob.bytes().size() ? watch.last_read() : FilePlace();
  return blob;
}

}  // namespace tvgraph
