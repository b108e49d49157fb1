#include "storage/formats/bytes/libarchive.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <clocale>
#include <new>

#include "storage/base/text.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

// libarchive spells names in the thread's locale, and drops one that it cannot spell.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t kUtf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    before_ = ::uselocale(kUtf8);  // with none such, this only asks
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { ::uselocale(before_); }

 private:
  locale_t before_;
};

// Anything but ARCHIVE_OK means that libarchive would run an external program.
int allow(archive* reader, Packing packing) {
  if (packing == Packing::kZip) return archive_read_support_format_zip(reader);
  if (packing == Packing::kTar) return archive_read_support_format_tar(reader);
  archive_read_support_format_raw(reader);
  archive_read_support_format_empty(reader);
  return archive_read_support_filter_bzip2(reader);
}

// Without the record that closes a zip, libarchive would read what there is of it.
void require_closing_record(const StoredBytes& zip) {
  constexpr std::size_t kClosingRecord = 22;  // bytes, before a comment of up to 64 KiB
  std::string tail(std::min<std::uint64_t>(zip.size(), 2 * Stream::kBlock), '\0');
  zip.read(zip.size() - tail.size(), tail.data(), tail.size());
  if (tail.size() < kClosingRecord || tail.rfind("PK\x05\x06", tail.size() - kClosingRecord) == kNowhere)
    fail_damaged(zip.name(), zip.size(), "it ends too soon");
}

}  // namespace

void fail_damaged(const std::string& file, std::uint64_t offset, std::string_view cause) {
  throw InputError(Place(file), fmt::format("is truncated or damaged near byte {} ({}); download or make it again",
                                            with_commas(offset), take_line(cause)));
}

Unpacker::Unpacker(Stream& source, Packing packing)
    : name_(source.name()), source_(&source), archive_(archive_read_new(), archive_read_free) {
  open(packing);
  if (packing == Packing::kBzip2 && archive_filter_count(archive_.get()) < 2) fail_damaged(name_, 0, "bad header");
}

Unpacker::Unpacker(const StoredBytes& zip)
    : name_(zip.name()), zip_(&zip), block_(Stream::kBlock, '\0'), archive_(archive_read_new(), archive_read_free) {
  require_closing_record(zip);
  open(Packing::kZip);
}

void Unpacker::open(Packing packing) {
  const Utf8Locale locale;
  if (!archive_) throw std::bad_alloc();
  if (allow(archive_.get(), packing) != ARCHIVE_OK)
    throw InputError(Place(name_), "this system's libarchive cannot unpack it; unpack it first");
  const auto supply = [](archive*, void* data, const void** block) -> la_ssize_t {
    auto& self = *static_cast<Unpacker*>(data);
    try {
      const std::string_view bytes = self.next_block();
      self.offset_ += bytes.size();
      *block = bytes.data();
      return static_cast<la_ssize_t>(bytes.size());
    } catch (...) {
      self.source_failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  const auto seek = [](archive*, void* data, la_int64_t offset, int whence) -> la_int64_t {
    auto& self = *static_cast<Unpacker*>(data);
    const std::uint64_t to = (whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self.offset_ : self.zip_->size()) + offset;
    return to > self.zip_->size() ? ARCHIVE_FATAL : static_cast<la_int64_t>(self.offset_ = to);
  };
  if (zip_ != nullptr) archive_read_set_seek_callback(archive_.get(), seek);
  if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
}

std::string_view Unpacker::next_block() {
  if (zip_ != nullptr) return {block_.data(), zip_->read(offset_, block_.data(), block_.size())};
  const std::string_view bytes = source_->peek(Stream::kBlock);
  source_->skip(bytes.size());
  return bytes;
}

void Unpacker::fail() {
  if (source_failure_) std::rethrow_exception(source_failure_);
  const char* said = archive_error_string(archive_.get());
  std::string_view cause = said != nullptr ? said : "it ends too soon";
  if (contains(cause, "compression method"))
    throw InputError(Place(name_),
                     fmt::format("its compression cannot be read ({}); unpack it first", take_line(cause)));
  const la_int64_t offset = archive_filter_count(archive_.get()) > 0 ? archive_filter_bytes(archive_.get(), -1) : 0;
  fail_damaged(name_, std::max<la_int64_t>(offset, 0), cause);
}

std::optional<std::string> Unpacker::next_member() {
  const Utf8Locale locale;
  for (;;) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (source_failure_) fail();
    if (status == ARCHIVE_EOF) return std::nullopt;
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();  // it warns of names that are not UTF-8
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) != nullptr) continue;
    encrypted_ = archive_entry_is_encrypted(entry) != 0;
    const char* spelled = archive_entry_pathname(entry);
    const std::string path = spelled != nullptr ? spelled : "unnamed";
    return zip_ != nullptr && utf8_prefix(path) < path.size() ? from_code_page("CP437", path) : path;
  }
}

std::size_t Unpacker::read(char* out, std::size_t room) {
  if (encrypted_) throw InputError(Place(name_), "is encrypted; unpack it first");
  const la_ssize_t size = archive_read_data(archive_.get(), out, room);
  if (size < 0 || source_failure_) fail();
  return size;
}

void Unpacker::expect_end() {
  const auto used = static_cast<std::uint64_t>(archive_filter_bytes(archive_.get(), -1));
  if (used < offset_ || !source_->peek(1).empty()) fail_damaged(name_, used, "other data follows");
}

}  // namespace tvgraph::formats
