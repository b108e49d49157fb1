#include "storage/formats/bytes/open.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <functional>

#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/bytes/decompress.h"
#include "storage/formats/bytes/libarchive.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

std::optional<Packing> archive_kind(Stream& stream) {
  constexpr std::size_t kTarHeader = 512;
  constexpr std::size_t kTarMagic = 257;
  const std::string_view head = stream.peek(kTarHeader);
  if (head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06")) return Packing::kZip;
  const bool tar =
      head.size() >= kTarHeader && head.substr(kTarMagic).starts_with("ustar") && head[kTarMagic - 1] == '\0';
  return tar ? std::optional(Packing::kTar) : std::nullopt;
}

// Passes a zip archive through, and fails at its end unless the record that closes one was there.
class WholeZip final : public Stream {
 public:
  explicit WholeZip(StreamPtr source) : Stream(source->name()), source_(std::move(source)) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    constexpr std::size_t kClosingRecord = 22;  // bytes, before a comment of up to 64 KiB
    const std::size_t size = source_->read(out, room);
    offset_ += size;
    if (tail_.size() > 4 * kBlock) tail_.erase(0, tail_.size() - 2 * kBlock);
    tail_.append(out, size);
    if (size == 0 &&
        (tail_.size() < kClosingRecord || tail_.rfind("PK\x05\x06", tail_.size() - kClosingRecord) == kNowhere)) {
      fail_damaged(name(), offset_, "it ends too soon");
    }
    return size;
  }

  StreamPtr source_;
  std::string tail_;
  std::uint64_t offset_ = 0;
};

class MemberStream final : public Stream {
 public:
  MemberStream(StreamPtr archive, Packing packing, const std::string& member)
      : Stream(archive->name() + "/" + printable(member)),
        archive_(packing == Packing::kZip ? std::make_unique<WholeZip>(std::move(archive)) : std::move(archive)),
        unpacker_(*archive_, packing) {
    for (;;) {
      const std::optional<std::string> path = unpacker_.next_member();
      if (!path) throw InputError(Place(archive_->name()), fmt::format("the archive has no file {}", quote(member)));
      if (*path == member || *path == "./" + member) return;
    }
  }

 private:
  static std::string printable(std::string path) {
    std::replace_if(path.begin(), path.end(), is_control, '?');
    return path;
  }

  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = unpacker_.read(out, room);
    // The checksum of a compressed tar file comes at its very end.
    while (size == 0 && archive_->read(out, room) > 0) {
    }
    return size;
  }

  StreamPtr archive_;
  Unpacker unpacker_;
};

class SpillStream final : public Stream {
 public:
  SpillStream(std::string name, std::shared_ptr<const Spill> spill)
      : Stream(std::move(name)), spill_(std::move(spill)) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = std::min<std::uint64_t>(room, spill_->size() - offset_);
    if (size > 0) spill_->read(offset_, out, size);
    offset_ += size;
    return size;
  }

  std::shared_ptr<const Spill> spill_;
  std::uint64_t offset_ = 0;
};

using Opener = std::function<StreamPtr()>;

// An archive is read twice, to choose a member and to unpack it, so one that comes through a pipe is kept on disk.
Opener keep(Stream& pipe, const Context& context) {
  auto spill = std::make_shared<Spill>(context.temp_dir());
  for (std::string_view bytes; !(bytes = pipe.peek(Stream::kBlock)).empty(); pipe.skip(bytes.size())) {
    spill->append(bytes.data(), bytes.size());
  }
  return [spill, name = pipe.name()] { return std::make_unique<SpillStream>(name, spill); };
}

std::string choose_member(StreamPtr archive, Packing packing, Content content, const Context& context) {
  MemberChooser chooser(archive->name(), content);
  Unpacker unpacker(*archive, packing);
  for (std::optional<std::string> path; !chooser.settled() && (path = unpacker.next_member());) chooser.add(*path);
  std::string member = chooser.choice();
  if (chooser.had_rivals()) {
    context.note(Place(archive->name()), fmt::format("of the files in the archive, reading {}", quote(member)),
                 {fmt::format("name another as {}/FILE", archive->name())});
  }
  return member;
}

}  // namespace

Location::Location(const std::string& path) : file_(path) {
  for (std::size_t slash = path.find('/', 1); slash != kNowhere; slash = path.find('/', slash + 1)) {
    struct stat status = {};
    if (::stat(path.substr(0, slash).c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    file_ = path.substr(0, slash);
    member_ = path.substr(slash + 1);
    break;
  }
  bytes_ = stored_size(file_);
}

std::string Location::name() const { return member_.empty() ? display_name(file_) : file_ + "/" + member_; }

StreamPtr Location::open(Content content, Reading& reading, bool (*is_binary)(Stream&)) const {
  Opener reopen = [&, bytes_before = reading.bytes_done] {
    reading.bytes_done = bytes_before;
    return decompress(open_file(file_, reading), reading.context);
  };
  StreamPtr stream = reopen();
  if (is_binary != nullptr && member_.empty() && is_binary(*stream)) return stream;
  if (const std::optional<Packing> packing = archive_kind(*stream)) {
    std::string member = member_;
    if (member.empty()) {
      if (bytes_ == 0 || file_ == "-" || file_.starts_with("/dev/")) {
        reopen = keep(*stream, reading.context);
        stream = reopen();
      }
      member = choose_member(std::move(stream), *packing, content, reading.context);
      stream = reopen();
    }
    stream = decompress(std::make_unique<MemberStream>(std::move(stream), *packing, member), reading.context);
    if (archive_kind(*stream)) {
      throw InputError(Place(stream->name()), "is a spreadsheet or an archive within an archive; unpack the outer one");
    }
  } else if (!member_.empty()) {
    throw InputError(Place(name()), fmt::format("cannot be read: {} is neither a directory nor an archive", file_));
  }
  if (is_binary != nullptr && is_binary(*stream)) return stream;
  return decode(std::move(stream), reading);
}

}  // namespace tvgraph::formats
