#include "storage/formats/arrow/streams.h"

#include <map>
#include <mutex>

#include "storage/base/text.h"

namespace tvgraph::formats {
namespace {

class StreamBatches final : public ArrowBatches {
 public:
  StreamBatches(ArrowArrayStream& stream, std::string name) : name_(std::move(name)) { stream_.take(stream); }

  void describe(ArrowSchema& schema) override { check(stream_->get_schema(&*stream_, &schema)); }
  void next(ArrowArray& batch) override { check(stream_->get_next(&*stream_, &batch)); }

 private:
  void check(int error) {
    if (error == 0) return;
    const char* said = stream_->get_last_error(&*stream_);
    const std::string cause = said != nullptr ? said : describe_errno(error);
    throw InputError(Place(name_), "cannot be read: " + printable(cause.substr(0, cause.find('\n'))));
  }

  std::string name_;
  Owned<ArrowArrayStream> stream_;
};

struct Entry {
  std::string name;
  std::unique_ptr<ArrowBatches> batches;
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
  auto batches = std::make_unique<StreamBatches>(stream, name);
  const std::lock_guard lock(streams().mutex);
  std::string path = "/dev/tvgraph/arrow-" + std::to_string(++streams().added);
  streams().by_path[path] = {std::move(name), std::move(batches)};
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

std::unique_ptr<ArrowBatches> take_arrow_stream(const std::string& path) {
  const std::lock_guard lock(streams().mutex);
  Entry& entry = streams().by_path.at(path);
  if (!entry.batches) throw UsageError(Place(entry.name), "is an Arrow stream, which can be read only once");
  return std::move(entry.batches);
}

}  // namespace tvgraph::formats
