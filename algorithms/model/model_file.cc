#include "algorithms/model/model_file.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <cerrno>
#include <charconv>
#include <fstream>

#include "storage/base/archive.h"
#include "storage/base/context.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr std::string_view kMark = "tvgraph model, format ";
constexpr std::size_t kValueBytes = 256 * kKiB;

std::uint64_t checksum(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

void require_mark(std::string_view bytes, const std::string& place) {
  if (bytes.starts_with(kMark)) return;
  throw InputError(Place(place), "is not a tvgraph model",
                   {phrase("{} with {} writes one", operation("export"), option("export_format", "model"))});
}

}  // namespace

std::string encode_model(const Model& model) {
  ArchiveWriter writer{fmt::format("{}{}\n", kMark, kModelFormat)};
  writer(model);
  writer(checksum(writer.bytes));
  return std::move(writer.bytes);
}

Model decode_model(std::string_view bytes, const std::string& place) {
  require_mark(bytes, place);
  const std::size_t end = std::min(bytes.find('\n'), bytes.size());
  int format = 0;
  const bool numbered =
      std::from_chars(bytes.data() + kMark.size(), bytes.data() + end, format).ptr == bytes.data() + end;
  if (numbered && format > kModelFormat) {
    throw InputError(
        Place(place),
        fmt::format("the model has format {}, which is newer than this program's {}", format, kModelFormat),
        {"upgrade tvgraph"});
  }
  try {
    const std::string_view covered = bytes.substr(0, bytes.size() - sizeof(std::uint64_t));
    if (!numbered || format < 1 || end >= covered.size() ||
        checksum(covered) != load<std::uint64_t>(bytes.data() + covered.size()))
      throw BadArchive();
    auto model = unarchive<Model>(covered.substr(end + 1));
    if (!model.is_sound()) throw BadArchive();
    return model;
  } catch (const BadArchive&) {
    throw InputError(Place(place), "the model is damaged or cut short",
                     {"copy it again, as binary", "export it again"});
  }
}

Model read_model_file(const std::string& path, std::size_t most_bytes) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  for (std::string part(kValueBytes, '\0'); file.read(part.data(), std::ssize(part)) || file.gcount() > 0;) {
    require_mark(bytes.append(part, 0, static_cast<std::size_t>(file.gcount())), path);
    if (bytes.size() > most_bytes)
      throw InputError(Place(path), "the model is too large for this much memory",
                       {phrase("raise {}", option("memory"))});
  }
  if (!file.eof()) throw InputError(Place(path), fmt::format("cannot read the model: {}", describe_errno(errno)));
  return decode_model(bytes, path);
}

// The first value is the size.
Table store_model(Database& database, const Model& model) {
  const std::string bytes = encode_model(model);
  TableWriter table(database, Family::kResults);
  table.append(bytes_of(std::uint64_t{bytes.size()}));
  for (std::size_t done = 0; done < bytes.size(); done += kValueBytes)
    table.append(std::string_view(bytes).substr(done, kValueBytes));
  return table.finish();
}

Model stored_model(const Database& database, const ResultInfo& result, const std::string& name) {
  if (result.model.files == 0) {
    throw InputError(Place(database.path()),
                     fmt::format("the result {} has no model, as an earlier version of tvgraph made it", quote(name)),
                     {"learn again"});
  }
  const auto size = load<std::uint64_t>(database.read(result.model, 0).bytes().data());
  std::string bytes;
  for (std::uint64_t value = 1; bytes.size() < size; ++value) bytes.append(database.read(result.model, value).bytes());
  return decode_model(bytes, database.path());
}

}  // namespace tvgraph
