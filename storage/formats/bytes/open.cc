#include "storage/formats/bytes/open.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>

#include "storage/base/text.h"
#include "storage/formats/arrow/parquet.h"
#include "storage/formats/arrow/streams.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/bytes/decompress.h"
#include "storage/formats/bytes/parts.h"
#include "storage/formats/bytes/workbook.h"
#include "storage/formats/numpy/array.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

bool is_npz(const Archive& archive) {
  bool any = false;
  bool all = true;
  archive.for_each_path([&](const std::string& path) {
    any = true;
    all = all && path.ends_with(".npy");
  });
  return any && all;
}

std::string choose_member(const Archive& archive, Content content, const Context& context) {
  MemberChooser chooser(archive.name(), content);
  archive.for_each_path([&](const std::string& path) { chooser.add(path); });
  std::string member = chooser.choice();
  if (chooser.had_rivals()) {
    context.note(Place(archive.name()), fmt::format("of the files in the archive, reading {}", quote(member)),
                 {fmt::format("name another as {}/FILE", archive.name())});
  }
  return member;
}

bool starts_as_parquet(const std::string& path) {
  if (path == "-" || path.starts_with("/dev/std") || path.starts_with("/dev/fd/"))
    return false;  // a look would move it on
  std::string head(kParquetSignature.size(), '\0');
  return std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head)) && head == kParquetSignature;
}

Opened open_bytes(StreamPtr stream, Reading& reading) {
  if (is_npy(*stream)) return {.npy = std::move(stream)};
  return {.text = decode(std::move(stream), reading)};
}

// An archive in an archive is opened only if it is one document.
Opened open_member(std::unique_ptr<Archive> archive, std::string member, Content content, Reading& reading,
                   bool nested = false) {
  if (is_workbook(*archive)) return {.text = open_sheet(*archive, member, content, reading)};
  if (is_npz(*archive)) {
    if (member.empty()) return {.npz = std::move(archive)};
    if (!member.ends_with(".npy")) member += ".npy";
  } else if (nested) {
    throw InputError(Place(archive->name()), "is an archive within an archive; unpack the outer one");
  }
  if (member.empty()) member = choose_member(*archive, content, reading.context);
  StreamPtr stream = decompress(archive->open(member), reading.context);
  const std::optional<Packing> packing = archive_kind(*stream);
  if (!packing) return open_bytes(std::move(stream), reading);
  if (packing == Packing::kTar)
    throw InputError(Place(stream->name()), "is an archive within an archive; unpack the outer one");
  return open_member(std::make_unique<Archive>(std::make_shared<StoredBytes>(*stream, reading), reading.context), "",
                     content, reading, /*nested=*/true);
}

}  // namespace

Location::Location(const std::string& path) : file_(path), arrow_name_(name_of_arrow_stream(path)) {
  if (arrow_name_) return;
  struct stat status = {};
  if (path != "-" && ::stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode)) {
    parts_ = list_parts(path);
    for (const std::string& part : parts_) bytes_ += stored_size(part);
    return;
  }
  for (std::size_t slash = path.find('/', 1); slash != kNowhere; slash = path.find('/', slash + 1)) {
    if (::stat(path.substr(0, slash).c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    file_ = path.substr(0, slash);
    member_ = path.substr(slash + 1);
    break;
  }
  bytes_ = stored_size(file_);
}

std::string Location::name() const {
  if (arrow_name_) return *arrow_name_;
  return member_.empty() ? display_name(file_) : file_ + "/" + member_;
}

std::string name_of_all(const std::vector<Location>& files) {
  const std::string first = files.at(0).name();
  return files.size() == 1 ? first : fmt::format("{} and {}", first, counted(files.size() - 1, "more file"));
}

bool Location::is_slow_to_open(Reading& reading) const {
  constexpr std::uint64_t kQuickToRead = 4 * kMiB;
  if (!parts_.empty() || bytes_ < kQuickToRead) return false;
  return archive_kind(*decompress(open_file(file_, reading), reading.context)) == Packing::kTar ||
         extension_of(file_) == "xlsx";
}

// An archive is read more than once, so one that comes through a pipe is kept on disk.
std::unique_ptr<Archive> Location::open_archive(StreamPtr stream, Packing packing, std::uint64_t bytes_before,
                                                Reading& reading) const {
  const Context& context = reading.context;
  const auto reopen = [file = file_, bytes_before, &reading] {
    reading.bytes_done = bytes_before;
    return decompress(open_file(file, reading), reading.context);
  };
  const bool is_pipe = bytes_ == 0 || file_ == "-" || file_.starts_with("/dev/");
  if (!is_pipe && packing == Packing::kTar) return std::make_unique<Archive>(reopen, context);
  if (!is_pipe && stream->is_as_stored()) {
    reading.bytes_done = bytes_before;
    return std::make_unique<Archive>(std::make_shared<StoredBytes>(file_, reading), context);
  }
  const auto kept = std::make_shared<const StoredBytes>(*stream, reading);
  if (packing == Packing::kZip) return std::make_unique<Archive>(kept, context);
  return std::make_unique<Archive>([kept] { return stream_of(kept); }, context);
}

Opened Location::open(Content content, Reading& reading) const {
  const Context& context = reading.context;
  if (arrow_name_) return {.typed = take_arrow_stream(file_, context)};
  if (const std::vector<std::string> files = parts_.empty() ? std::vector{file_} : parts_;
      bytes_ > 0 && member_.empty() && starts_as_parquet(files[0]))
    return {.typed = read_parquet(name(), parts_.empty() ? "" : file_, files, context)};
  if (!parts_.empty()) {
    const auto open_part = [content, &reading](const std::string& part) {
      Opened opened = Location(part).open(content, reading);
      if (opened.text) return std::move(opened.text);
      throw InputError(Place(opened.name()), "is no text, so it cannot be joined to other parts",
                       {"name the files one by one"});
    };
    return {.text = join_parts(file_, parts_, open_part, reading.context)};
  }
  const std::uint64_t bytes_before = reading.bytes_done;
  StreamPtr stream = decompress(open_file(file_, reading), reading.context);
  if (const std::optional<Packing> packing = archive_kind(*stream))
    return open_member(open_archive(std::move(stream), *packing, bytes_before, reading), member_, content, reading);
  if (!member_.empty())
    throw InputError(Place(name()), fmt::format("cannot be read: {} is neither a directory nor an archive", file_));
  return open_bytes(std::move(stream), reading);
}

}  // namespace tvgraph::formats
