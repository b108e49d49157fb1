#include "plugin/core/store_handle.h"

#include <fmt/format.h>

#include "algorithms/prediction/loaded_model.h"
#include "plugin/core/resources.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/db/unsynced_files.h"

namespace tvgraph {

OpenStore::OpenStore(std::shared_ptr<TemporaryDirectory> kept, const std::string& path, Access access)
    : directory(std::move(kept)), stamp(stamp_of_files(path)), store(path, access) {}

std::shared_ptr<const LoadedModel> OpenStore::model(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  if (!model_.second || model_.first != name) model_ = {name, std::make_shared<LoadedModel>(store, name)};
  return model_.second;
}

ResultReader Snapshot::open_result(const std::string& name, const Context& context) const {
  const ResultInfo& result = store.result(name);
  if (result.stale)
    context.warn(fmt::format("the result {} is stale: the graph has grown since", quote(name)),
                 result.model.files > 0
                     ? std::vector<Phrase>{phrase("{} applies its model to the graph as it is", operation("predict")),
                                           "learn again"}
                     : std::vector<Phrase>{"learn again"});
  return {store.database(), result};
}

StoreHandle& StoreHandle::of(GraphStore& store) { return *store.impl_; }

Context StoreHandle::context() const { return Context(limits_for(resources, path), monitor); }

Snapshot StoreHandle::snapshot() const {
  const std::lock_guard lock(mutex_);
  if (open_ && open_->stamp != stamp_of_files(path)) open_.reset();
  if (!open_) open_ = std::make_shared<OpenStore>(directory, existing_path(), Access::kRead);
  return Snapshot(open_);
}

Store StoreHandle::open_for_writing(Access access, DatabaseOptions options) const {
  if (const std::lock_guard lock(mutex_); open_) open_.reset();  // with its memory, and the files that are to go
  if (temporary) options.files = unsynced_files();
  return {existing_path(), access, options};
}

void StoreHandle::settle_path() {
  if (!temporary || directory) return;
  directory = std::make_shared<TemporaryDirectory>(resources.temp_dir);
  path = directory->store_path();
}

const std::string& StoreHandle::existing_path() const {
  if (path.empty()) throw StoreError("the temporary store holds no graph; ingest one first");
  return path;
}

GraphStore::GraphStore() : impl_(std::make_unique<Impl>()) { impl_->temporary = true; }

GraphStore::GraphStore(std::string path) : impl_(std::make_unique<Impl>()) {
  if (path.empty() || path.find('\0') != std::string::npos)
    throw UsageError(fmt::format("{} cannot be the path of a store", quote(path)));
  impl_->path = std::move(path);
}

GraphStore::GraphStore(GraphStore&&) noexcept = default;
GraphStore& GraphStore::operator=(GraphStore&&) noexcept = default;
GraphStore::~GraphStore() = default;

void GraphStore::set_resources(const Resources& resources) {
  limits_for(resources, impl_->path);
  impl_->resources = resources;
}

void GraphStore::set_monitor(Monitor* monitor) { impl_->monitor = monitor; }

}  // namespace tvgraph
