#include "algorithms/model/model_file.h"
#include "plugin/core/store_handle.h"
#include "storage/store/check.h"

namespace tvgraph {

void GraphStore::check() const {
  const OpenStore snapshot(impl_->directory, impl_->existing_path(), Access::kVerify);
  check_store(snapshot.store, impl_->context());
  for (const auto& [name, result] : snapshot.store.catalog().results) {
    if (result.model.files > 0) stored_model(snapshot.store.database(), result, name);
  }
}

void GraphStore::remove(const std::string& name) {
  impl_->open_for_writing(Access::kWrite, {.frees_room = true}).remove_result(name);
}

}  // namespace tvgraph
