#include "plugin/core/store_handle.h"
#include "storage/store/check.h"

namespace tvgraph {

void GraphStore::check() const { check_store(impl_->snapshot(Access::kVerify).store, impl_->context()); }

void GraphStore::remove(const std::string& name) {
  impl_->open_for_writing(Access::kWrite, {.frees_room = true}).remove_result(name);
}

}  // namespace tvgraph
