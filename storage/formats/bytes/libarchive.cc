#include "storage/formats/bytes/libarchive.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include <new>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// Anything but ARCHIVE_OK means that libarchive would run an external program.
int allow(archive* reader, Packing packing) {
  if (packing == Packing::kZip) return archive_read_support_format_zip_streamable(reader);
  if (packing == Packing::kTar) return archive_read_support_format_tar(reader);
  archive_read_support_format_raw(reader);
  archive_read_support_format_empty(reader);
  if (packing == Packing::kBzip2) return archive_read_support_filter_bzip2(reader);
  return packing == Packing::kXz ? archive_read_support_filter_xz(reader) : archive_read_support_filter_zstd(reader);
}

}  // namespace

void fail_damaged(const std::string& file, std::uint64_t offset, std::string_view cause) {
  throw InputError(Place(file), fmt::format("is truncated or damaged near byte {} ({}); download or make it again",
                                            with_commas(offset), take_line(cause)));
}

Unpacker::Unpacker(Stream& source, Packing packing) : source_(source), archive_(archive_read_new(), archive_read_free) {
  if (!archive_) throw std::bad_alloc();
  if (allow(archive_.get(), packing) != ARCHIVE_OK) {
    throw InputError(Place(source.name()), "this system's libarchive cannot unpack it; unpack it first");
  }
  const auto supply = [](archive*, void* data, const void** block) -> la_ssize_t {
    auto& self = *static_cast<Unpacker*>(data);
    try {
      const std::string_view bytes = self.source_.peek(Stream::kBlock);
      self.source_.skip(bytes.size());
      self.supplied_ += bytes.size();
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      self.source_failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
  const bool compressed = packing != Packing::kZip && packing != Packing::kTar;
  if (compressed && archive_filter_count(archive_.get()) < 2) fail_damaged(source.name(), 0, "bad header");
}

void Unpacker::fail() {
  if (source_failure_) std::rethrow_exception(source_failure_);
  const char* cause = archive_error_string(archive_.get());
  const la_int64_t offset = archive_filter_count(archive_.get()) > 0 ? archive_filter_bytes(archive_.get(), -1) : 0;
  fail_damaged(source_.name(), std::max<la_int64_t>(offset, 0), cause != nullptr ? cause : "it ends too soon");
}

std::optional<std::string> Unpacker::next_member() {
  for (;;) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (source_failure_) fail();
    if (status == ARCHIVE_EOF) return std::nullopt;
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();  // it warns of names that the locale cannot spell
    if (archive_entry_is_encrypted(entry) != 0) {
      throw InputError(Place(source_.name()), "is encrypted; unpack it first");
    }
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    const char* path = archive_entry_pathname(entry);
    return path != nullptr ? path : "unnamed";
  }
}

std::size_t Unpacker::read(char* out, std::size_t room) {
  const la_ssize_t size = archive_read_data(archive_.get(), out, room);
  if (size < 0 || source_failure_) fail();
  return size;
}

void Unpacker::expect_end() {
  const auto used = static_cast<std::uint64_t>(archive_filter_bytes(archive_.get(), -1));
  if (used < supplied_ || !source_.peek(1).empty()) fail_damaged(source_.name(), used, "other data follows");
}

}  // namespace tvgraph::formats
