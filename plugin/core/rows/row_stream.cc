#include "plugin/core/rows/row_stream.h"

#include <limits>
#include <utility>

#include "plugin/core/rows/listing.h"

namespace tvgraph {
namespace {

// A batch ends early at this size, as a row may have thousands of columns or long ids.
constexpr std::size_t kBatchBytes = kMiB;

void clear(Column& column) {
  column.present.clear();
  column.bytes.clear();
  column.offsets.assign(column.type == Column::Type::kText ? 1 : 0, 0);
  column.numbers.clear();
  column.wholes.clear();
}

// Returns the bytes that it took.
std::size_t append(Column& column, const core::Cell& cell) {
  const bool present = !std::holds_alternative<std::monostate>(cell);
  column.present.push_back(present ? 1 : 0);
  if (column.type == Column::Type::kNumber) {
    column.numbers.push_back(present ? std::get<double>(cell) : std::numeric_limits<double>::quiet_NaN());
  } else if (column.type == Column::Type::kWhole) {
    column.wholes.push_back(present ? std::get<std::int64_t>(cell) : 0);
  } else {
    const std::string_view text = present ? std::get<std::string_view>(cell) : "";
    column.offsets.push_back(std::ssize(column.bytes.append(text)));
    return sizeof(std::int64_t) + text.size();
  }
  return sizeof(double);
}

}  // namespace

core::StoredRows::StoredRows(const StoreHandle& handle, const std::string& name)
    : Impl(handle),
      snapshot(handle.snapshot()),
      dictionary(snapshot.store.database(), snapshot.store.graph()),
      result(snapshot.open_result(name, context)),
      table(snapshot.store.database(), snapshot.store.catalog().relations, result.info().table) {
  labelling = result.labelling();
  id_type = snapshot.store.catalog().id_type;
}

std::optional<std::vector<Node>> core::StoredRows::listed(const std::string& path, const TextOptions& text) {
  return listed_nodes([&](std::string_view id) { return dictionary.number(id); }, result.info().table,
                      {.node_list = path, .node_list_text = text}, context);
}

void core::StoredRows::list(std::vector<Node> nodes) {
  next_row = [this, nodes = std::move(nodes)] {
    return position < nodes.size() ? std::optional(row_of(nodes[position])) : std::nullopt;
  };
}

void RowStream::Impl::define(std::vector<core::ColumnDefinition> all) {
  definitions = std::move(all);
  for (const core::ColumnDefinition& definition : definitions)
    clear(columns.emplace_back(Column{.name = definition.name, .help = definition.help, .type = definition.type}));
}

RowStream::RowStream(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
RowStream::RowStream(RowStream&&) noexcept = default;
RowStream& RowStream::operator=(RowStream&&) noexcept = default;
RowStream::~RowStream() = default;

const std::vector<Column>& RowStream::columns() const { return impl_->columns; }
std::uint64_t RowStream::unknown_nodes() const { return impl_->unknown_nodes; }

std::size_t RowStream::next(std::size_t most_rows) {
  if (most_rows == 0) throw UsageError("a batch must have room for a row");
  if (impl_->lost_rows) throw UsageError("an earlier failure lost some of these rows", {"ask for them again"});
  impl_->context.throw_if_cancelled();
  impl_->lost_rows = true;
  for (Column& column : impl_->columns) clear(column);
  std::size_t rows = 0;
  for (std::size_t bytes = 0; rows < most_rows && bytes < kBatchBytes; ++rows) {
    std::optional<core::NodeRow> row = impl_->next_row();
    if (!row) break;
    row->position = impl_->position++;
    for (std::size_t i = 0; i < impl_->columns.size(); ++i)
      bytes += append(impl_->columns[i], impl_->definitions[i].cell(*row));
  }
  impl_->lost_rows = false;
  return rows;
}

}  // namespace tvgraph
