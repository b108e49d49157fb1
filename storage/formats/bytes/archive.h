#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "storage/formats/bytes/libarchive.h"

namespace tvgraph::formats {

// kZip or kTar, if the stream starts as one.
std::optional<Packing> archive_kind(Stream& stream);

// A zip or a tar, whose members can be opened in any order. Every method throws InputError for damage.
class Archive {
 public:
  Archive(std::shared_ptr<const StoredBytes> zip, const Context& context);
  // A tar has no directory, so it is read from its start for the names, and again for each member.
  Archive(std::function<StreamPtr()> open_tar, const Context& context);

  const std::string& name() const { return name_; }
  // A member that was added again comes again.
  void for_each_path(const std::function<void(const std::string&)>& visit) const;
  bool has(std::string_view path) const { return last_place(path).has_value(); }
  // Its latest copy. The stream may outlast this.
  StreamPtr open(std::string_view path) const;

 private:
  void list(Unpacker&& unpacker);
  std::optional<std::uint64_t> last_place(std::string_view path) const;

  std::string name_;
  std::shared_ptr<const StoredBytes> zip_;
  std::function<StreamPtr()> open_tar_;
  Spill paths_;
};

}  // namespace tvgraph::formats
