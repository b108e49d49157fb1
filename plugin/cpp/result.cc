#include <fmt/format.h>

#include "plugin/core/store_handle.h"
#include "storage/store/dictionary.h"
#include "storage/store/result_table.h"

namespace tvgraph {

struct Result::Impl {
  Impl(const StoreHandle& owner, const std::string& name)
      : snapshot(owner.snapshot()),
        dictionary(snapshot.store.database(), snapshot.store.graph()),
        reader(snapshot.store.database(), snapshot.store.result(name)) {}

  NodeLabel describe(std::string_view id, Node node) {
    const ResultRow row = reader.row(node);
    NodeLabel answer{.node = std::string(id), .status = row.public_status()};
    if (!row.labelled()) return answer;
    if (reader.classes().empty()) {
      answer.value = row.value;
    } else {
      answer.label = reader.labelling().label_of(row);
      answer.confidence = row.confidence();
    }
    return answer;
  }

  Snapshot snapshot;
  Dictionary dictionary;
  ResultReader reader;
};

Result GraphStore::result(const std::string& name) const {
  return Result(std::make_unique<Result::Impl>(*impl_, name));
}

Result::Result(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
Result::Result(Result&&) noexcept = default;
Result& Result::operator=(Result&&) noexcept = default;
Result::~Result() = default;

Task Result::task() const {
  if (impl_->reader.info().multilabel) return Task::kMultilabel;
  return impl_->reader.classes().empty() ? Task::kRegress : Task::kClassify;
}
bool Result::stale() const { return impl_->reader.info().stale; }
const std::string& Result::summary_json() const { return impl_->reader.info().summary; }
std::uint64_t Result::node_count() const { return impl_->snapshot.store.graph().nodes; }
std::uint64_t Result::edge_count() const { return impl_->snapshot.store.graph().edges; }

NodeLabel Result::at(std::uint64_t index) {
  if (index >= node_count()) throw UsageError(fmt::format("there is no row {} in a result of {}", index, node_count()));
  const auto node = static_cast<Node>(index);
  return impl_->describe(impl_->dictionary.id(node), node);
}

std::optional<NodeLabel> Result::find(std::string_view id) {
  const std::optional<Node> node = impl_->dictionary.number(id);
  if (!node) return std::nullopt;
  return impl_->describe(id, *node);
}

}  // namespace tvgraph
