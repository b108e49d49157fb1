#include "storage/formats/bytes/archive.h"

#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

std::string_view without_dot(std::string_view path) { return path.substr(path.starts_with("./") ? 2 : 0); }

class MemberStream final : public Stream {
 public:
  // Of a zip or of a tar. `place` counts the members before it.
  MemberStream(std::string name, std::shared_ptr<const StoredBytes> zip, StreamPtr tar, std::uint64_t place)
      : Stream(std::move(name)),
        zip_(std::move(zip)),
        tar_(std::move(tar)),
        unpacker_(zip_ ? Unpacker(*zip_) : Unpacker(*tar_, Packing::kTar)) {
    for (std::uint64_t i = 0; i <= place; ++i) {
      if (!unpacker_.next_member()) throw InputError(Place(this->name()), "changed while it was read");
    }
  }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = unpacker_.read(out, room);
    if (size == 0 && zip_) zip_->count_as_read();
    while (size == 0 && tar_ && tar_->read(out, room) > 0) {  // the checksum of a compressed tar is at its very end
    }
    return size;
  }

  std::shared_ptr<const StoredBytes> zip_;
  StreamPtr tar_;
  Unpacker unpacker_;
};

}  // namespace

std::optional<Packing> archive_kind(Stream& stream) {
  constexpr std::size_t kTarHeader = 512;
  constexpr std::size_t kTarMagic = 257;
  const std::string_view head = stream.peek(kTarHeader);
  // The last two start a zip that could have been split into volumes.
  for (const char* magic : {"PK\x03\x04", "PK\x05\x06", "PK\x07\x08PK", "PK00PK\x03"}) {
    if (head.starts_with(magic)) return Packing::kZip;
  }
  const bool tar =
      head.size() >= kTarHeader && head.substr(kTarMagic).starts_with("ustar") && head[kTarMagic - 1] == '\0';
  return tar ? std::optional(Packing::kTar) : std::nullopt;
}

Archive::Archive(std::shared_ptr<const StoredBytes> zip, const Context& context)
    : name_(zip->name()), zip_(std::move(zip)), paths_(context.temp_dir()) {
  list(Unpacker(*zip_));
}

Archive::Archive(std::function<StreamPtr()> open_tar, const Context& context)
    : open_tar_(std::move(open_tar)), paths_(context.temp_dir()) {
  const StreamPtr tar = open_tar_();
  name_ = tar->name();
  list(Unpacker(*tar, Packing::kTar));
}

void Archive::list(Unpacker&& unpacker) {
  while (const std::optional<std::string> path = unpacker.next_member()) paths_.put_text(without_dot(*path));
}

void Archive::for_each_path(const std::function<void(const std::string&)>& visit) const {
  for (SpillReader reader(paths_); !reader.done();) visit(std::string(reader.get_text()));
}

std::optional<std::uint64_t> Archive::last_place(std::string_view path) const {
  std::optional<std::uint64_t> last;
  std::uint64_t place = 0;
  for_each_path([&](const std::string& each) {
    if (each == without_dot(path)) last = place;
    ++place;
  });
  return last;
}

StreamPtr Archive::open(std::string_view path) const {
  const std::optional<std::uint64_t> place = last_place(path);
  if (!place) throw InputError(Place(name_), fmt::format("the archive has no file {}", quote(path)));
  return std::make_unique<MemberStream>(name_ + "/" + printable(path), zip_, zip_ ? nullptr : open_tar_(), *place);
}

}  // namespace tvgraph::formats
