#include "storage/db/table_scan.h"

#include <fcntl.h>
#include <unistd.h>

#include <bit>
#include <vector>

#include "storage/base/bytes.h"
#include "storage/db/async_reads.h"
#include "storage/db/block_reads.h"

namespace tvgraph {
namespace {

static_assert(sizeof(FilePlace) <= TableScan::kBytesPerValue);

// By which a place may be out, after values that share a block.
constexpr std::uint64_t kSlack = 1024;

std::uint64_t page_before(std::uint64_t offset) {
  return (offset - std::min(offset, kSlack)) / kDirectPage * kDirectPage;
}
std::uint64_t page_after(std::uint64_t offset) { return divide_up(offset + kSlack, kDirectPage) * kDirectPage; }

// Follows RocksDB's block-based format: entries of three lengths, a key and a value, until a block is nearly full.
void lay_out(const TableFile& file, std::span<const std::uint32_t> sizes, FilePlace* places) {
  constexpr std::size_t kFirstEntry = 2 + 24;
  constexpr std::size_t kLaterEntry = 2 + 9;  // it shares most of its key
  constexpr std::size_t kBlockEnd = 8 + 5;    // restarts, and a checksum
  constexpr std::size_t kFullBlock = 4096;
  FilePlace block{std::make_shared<const std::string>(file.path)};
  for (std::size_t first = 0, end = 0; first < sizes.size(); first = end) {
    block.offset = block.end();
    block.bytes = kBlockEnd;
    for (; end < sizes.size() && (block.bytes < kFullBlock / 10 * 9 || block.bytes + sizes[end] < kFullBlock); ++end)
      block.bytes += (end == first ? kFirstEntry : kLaterEntry) + (std::bit_width(sizes[end] | 1) + 6) / 7 + sizes[end];
    std::fill(places + first, places + end, block);
  }
}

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
  std::vector<FilePlace> places;
};

// A direct read, and the memory that it goes to.
struct TableScan::Extent::Landing {
  explicit Landing(AsyncReads& by) : reads(by) {}
  Landing(const Landing&) = delete;
  Landing& operator=(const Landing&) = delete;
  ~Landing() { reads.finish(request); }

  AsyncReads& reads;
  AsyncReads::Request request;
  FilePlace place;
  char* data = nullptr;
};

TableScan::Extent::Extent() = default;
TableScan::Extent::Extent(Extent&&) noexcept = default;
TableScan::Extent& TableScan::Extent::operator=(Extent&&) noexcept = default;
TableScan::Extent::~Extent() = default;

TableScan::TableScan(const Database& database, const Table& table, std::span<const std::uint32_t> sizes)
    : impl_(new Impl{database, table, std::vector<FilePlace>(sizes.size())}) {
  const std::vector<TableFile> files = database.files_of(table);
  for (auto file = files.rbegin(); file != files.rend() && file->first_index < sizes.size(); ++file) {
    lay_out(*file, sizes.subspan(file->first_index), &impl_->places[file->first_index]);
    sizes = sizes.first(file->first_index);
  }
}

TableScan::~TableScan() = default;

TableScan::Extent TableScan::announce(std::size_t first, std::size_t& end, char* room, std::size_t room_bytes) {
  const std::vector<FilePlace>& places = impl_->places;
  const FilePlace& start = places[first];
  const std::uint64_t offset = page_before(start.offset);
  const auto fits = [&](const FilePlace& place) {
    // A page is lost in aligning a small buffer.
    return place.same_file(start) && page_after(place.end()) - offset + kDirectPage <= room_bytes;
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
  Extent::Landing& landing = *(extent.landing_ = std::make_unique<Extent::Landing>(impl_->database.async_reads()));
  landing.place = {start.path, offset, page_after(places[last].end()) - offset};
  landing.data = first_page_of(room);
  with_file(*start.path, O_DIRECT, [&](int descriptor) {
    landing.reads.start(landing.request, descriptor, offset, {landing.data, landing.place.bytes});
  });
  return extent;
}

Blob TableScan::read(std::size_t index, const Extent& extent) {
  FilePlace& place = impl_->places[index];
  ReadWatch watch;
  if (Extent::Landing* landing = extent.landing_.get()) {
    landing->place.bytes = landing->reads.finish(landing->request);
    watch.offer(landing->place, landing->data, place.bytes);
  }
  Blob blob = impl_->database.read(impl_->table, index);
  // A search ends with reading the block that has the value.
  if (watch.last_read().bytes > blob.bytes().size()) place = watch.last_read();
  return blob;
}

}  // namespace tvgraph
