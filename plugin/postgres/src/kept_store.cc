#include "plugin/postgres/src/kept_store.h"

#include "plugin/postgres/src/backend.h"

namespace tvgraph::postgres {
namespace {

struct Kept {
  std::string path;
  host::StorePtr handle;
  std::optional<Descriptors> descriptors;
};

// Never destroyed: it only reads, and at exit the library's own statics may be gone already.
Kept& kept() {
  static auto* const one = new Kept;
  return *one;
}

}  // namespace

host::StorePtr take_kept_store(const std::string& path) {
  if (kept().path != path) return nullptr;
  kept().descriptors.reset();
  return std::move(kept().handle);
}

void keep_store(const std::string& path, host::StorePtr handle) {
  kept().descriptors.emplace();
  kept().path = path;
  kept().handle = std::move(handle);
}

}  // namespace tvgraph::postgres
