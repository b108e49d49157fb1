#include "algorithms/engine/state.h"

#include <atomic>
#include <cstring>

namespace tvgraph {
namespace {

// Large fields start on a huge page. A pass would then find a node's row of each in one set of the cache, and the
// processor would take a load from one for a load of what it has just stored to another.
constexpr std::size_t kLeastStaggered = std::size_t{1} << 20;
constexpr std::size_t kStaggers = 31;
constexpr std::size_t kStaggerBytes = std::size_t{11} * 64;

std::uint64_t new_version() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

}  // namespace

void copy_rows(const char* from, std::size_t from_stride, Strided to, std::size_t rows, std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  if (from_stride == bytes && to.stride == bytes) {
    std::memcpy(to.data, from, rows * bytes);
  } else if (bytes == kCacheLine) {  // the usual slice, copied without a call
    for (std::size_t i = 0; i < rows; ++i) std::memcpy(to.from(i).data, from + i * from_stride, kCacheLine);
  } else {
    for (std::size_t i = 0; i < rows; ++i) std::memcpy(to.from(i).data, from + i * from_stride, bytes);
  }
}

std::optional<Page> Paging::after(const std::optional<Page>& page) const {
  Page next = page ? Page{page->stripe, page->index + 1, page->first + page->rows} : Page{};
  if (next.first == nodes()) return std::nullopt;
  if (next.first == layout.stripes[next.stripe].end()) next = {next.stripe + 1, 0, next.first};
  next.rows = std::min(page_rows, layout.stripes[next.stripe].end() - next.first);
  return next;
}

State::State(const Paging& paging, const Shape& shape, bool resident)
    : paging_(paging),
      shape_(shape),
      resident_(resident),
      version_(new_version()),
      stagger_(paging.nodes() * shape.row_bytes() >= kLeastStaggered ? version_ % kStaggers * kStaggerBytes : 0),
      memory_(resident ? paging.nodes() * shape.row_bytes() + stagger_ : 0) {}

State::~State() { drop_tables(); }

void State::drop_tables() noexcept {
  try {
    if (!tables_.empty()) paging_.database.working().drop(tables_);
  } catch (const std::exception&) {
    // They go when the store is closed.
  }
}

TableScan::Extent State::announce(const Page& page, std::size_t first_slice, std::size_t slices, char* room) const {
  if (tables_.empty() || slices == 0) return {};
  const Location& at = location(page, first_slice);
  if (!scans_[at.table]) return {};
  const std::size_t first = at.first + page.index * at.step;
  const Location& last = location(page, first_slice + slices - 1);
  std::size_t end = first + (last.table == at.table && last.first == at.first + slices - 1 ? slices : 1);
  return scans_[at.table]->announce(first, end, room, room_bytes(slices));
}

char* State::read(const Page& page, char* buffer, const TableScan::Extent& extent) const {
  if (resident_) return slice(0).from(page.first).data;
  for (std::size_t i = 0; i < shape_.slices; ++i) {
    read_slice(page, i, {buffer + i * shape_.slice_bytes(), shape_.row_bytes()}, extent);
  }
  return buffer;
}

char* State::room(const Page& page, char* buffer) const {
  if (resident_) return slice(0).from(page.first).data;
  std::memset(buffer, 0, page.rows * shape_.row_bytes());  // for the padding's sake
  return buffer;
}

void State::read_slice(const Page& page, std::size_t slice, Strided out, const TableScan::Extent& extent) const {
  const std::size_t bytes = shape_.slice_bytes();
  if (resident_) return copy_rows(this->slice(slice).from(page.first).data, shape_.row_bytes(), out, page.rows, bytes);
  if (tables_.empty()) {
    constexpr char kZeros[64] = {};
    return copy_rows(kZeros, 0, out, page.rows, bytes);
  }
  const Location& at = location(page, slice);
  const Database& working = paging_.database.working();
  const std::size_t value = at.first + page.index * at.step;
  const Blob blob = scans_[at.table] ? scans_[at.table]->read(value, extent) : working.read(tables_[at.table], value);
  if (blob.bytes().size() != page.rows * bytes) working.report_damage("a page of state has the wrong size");
  copy_rows(blob.bytes().data(), bytes, out, page.rows, bytes);
}

Strided State::view_slice(const Page& page, std::size_t slice, char* buffer) const {
  if (resident_) return this->slice(slice).from(page.first);
  read_slice(page, slice, {buffer, shape_.slice_bytes()});
  return {buffer, shape_.slice_bytes()};
}

State::Revision::Revision(State& state, std::size_t workers) : state_(&state) {
  if (state.resident_) return;
  workers_.resize(workers);
  locations_.resize(state.shape_.slices * state.paging_.layout.stripes.size());
}

void State::Revision::write(std::size_t worker, const Page& page, char* rows) {
  if (state_->resident_) return;
  const Shape& shape = state_->shape_;
  for (std::size_t i = 0; i < shape.slices; ++i) {
    write_slice(worker, page, i, {rows + i * shape.slice_bytes(), shape.row_bytes()});
  }
}

void State::Revision::write_slice(std::size_t worker, const Page& page, std::size_t slice, Strided rows) {
  const std::size_t bytes = state_->shape_.slice_bytes();
  if (state_->resident_)
    return copy_rows(rows.data, rows.stride, state_->slice(slice).from(page.first), page.rows, bytes);
  Worker& own = workers_[worker];
  if (!own.table) own.table = std::make_unique<TableWriter>(state_->paging_.database.working(), Family::kState);
  if (rows.stride != bytes) {
    own.packed.resize(page.rows * bytes);
    copy_rows(rows.data, rows.stride, {own.packed.data(), bytes}, page.rows, bytes);
    rows.data = own.packed.data();
  }
  const auto value = static_cast<std::uint32_t>(own.table->append({rows.data, page.rows * bytes}));
  if (value <= state_->paging_.most_values_read_ahead)
    own.sizes.push_back(static_cast<std::uint32_t>(page.rows * bytes));
  Location& at = locations_[slice * state_->paging_.layout.stripes.size() + page.stripe];
  if (page.index == 0) at = {static_cast<std::uint32_t>(worker), value};
  if (page.index == 1) at.step = value - at.first;
}

void State::Revision::commit() {
  state_->version_ = new_version();
  if (state_->resident_) return;
  std::vector<Table> tables(workers_.size());
  std::vector<std::unique_ptr<TableScan>> scans(workers_.size());
  std::size_t values = 0;
  for (const Worker& own : workers_) values += own.sizes.size();
  for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
    if (!workers_[worker].table) continue;
    tables[worker] = workers_[worker].table->finish();
    if (values <= state_->paging_.most_values_read_ahead)
      scans[worker] =
          std::make_unique<TableScan>(state_->paging_.database.working(), tables[worker], workers_[worker].sizes);
  }
  state_->drop_tables();
  state_->scans_ = std::move(scans);
  state_->tables_ = std::move(tables);
  state_->locations_ = std::move(locations_);
}

}  // namespace tvgraph
