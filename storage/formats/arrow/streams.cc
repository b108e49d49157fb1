#include "storage/formats/arrow/streams.h"

#include <map>
#include <mutex>

#include "storage/formats/arrow/stream_table.h"
#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

struct Entry {
  std::string name;
  std::unique_ptr<Owned<ArrowArrayStream>> stream;
};

struct Streams {
  std::mutex mutex;
  std::map<std::string, Entry> by_path;
  std::uint64_t added = 0;
};

// Never destroyed: at exit, whoever made a stream may be gone already.
Streams& streams() {
  static auto* const all = new Streams;
  return *all;
}

}  // namespace

std::string add_arrow_stream(ArrowArrayStream& stream, std::string name) {
  if (stream.release == nullptr) throw UsageError(Place(name), "the Arrow stream has been released");
  auto owned = std::make_unique<Owned<ArrowArrayStream>>();
  owned->take(stream);
  const std::lock_guard lock(streams().mutex);
  std::string path = "/dev/tvgraph/arrow-" + std::to_string(++streams().added);
  streams().by_path[path] = {std::move(name), std::move(owned)};
  return path;
}

void remove_arrow_stream(const std::string& path) noexcept {
  std::unique_lock lock(streams().mutex);
  const auto removed = streams().by_path.extract(path);
  lock.unlock();  // before its owner's code releases it
}

std::optional<std::string> name_of_arrow_stream(const std::string& path) {
  const std::lock_guard lock(streams().mutex);
  const auto found = streams().by_path.find(path);
  return found != streams().by_path.end() ? std::optional(found->second.name) : std::nullopt;
}

std::unique_ptr<TypedTable> take_arrow_stream(const std::string& path, const Context& context) {
  std::unique_lock lock(streams().mutex);
  Entry& entry = streams().by_path.at(path);
  if (!entry.stream) throw UsageError(Place(entry.name), "is an Arrow stream, which can be read only once");
  const Entry taken{entry.name, std::move(entry.stream)};
  lock.unlock();  // before its owner's code runs
  return read_arrow_stream(taken.name, **taken.stream, context);
}

}  // namespace tvgraph::formats
