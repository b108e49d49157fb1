#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

template <class T>
std::vector<T> read_array(const Blob& blob) {
  std::vector<T> values(blob.bytes().size() / sizeof(T));
  blob.bytes().copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
  return values;
}

}  // namespace

Table write_layout(Database& database, const Layout& layout) {
  TableWriter table(database, Family::kAdjacency);
  table.append(bytes_of(layout.stripes.data(), layout.stripes.size()));
  table.append(bytes_of(layout.blocks.data(), layout.blocks.size()));
  return table.finish();
}

GraphReader::GraphReader(const Database& database, const GraphInfo& info)
    : database_(database),
      info_(info),
      layout_{read_array<Stripe>(database.read(info.layout, 0)), read_array<BlockInfo>(database.read(info.layout, 1))} {
}

Blob GraphReader::checked(std::size_t index, Blob block) const {
  if (block.bytes().size() != layout_.blocks[index].bytes) database_.report_damage("a block has the wrong size");
  return block;
}

Blob GraphReader::block(std::size_t index) const { return checked(index, database_.read(info_.adjacency, index)); }

std::unique_ptr<TableScan> GraphReader::scan() const {
  std::vector<std::uint32_t> sizes;
  sizes.reserve(layout_.blocks.size());
  for (const BlockInfo& block : layout_.blocks) sizes.push_back(block.bytes);
  return std::make_unique<TableScan>(database_, info_.adjacency, sizes);
}

Blob GraphReader::block(std::size_t index, TableScan& scan, const TableScan::Extent& extent) const {
  return checked(index, scan.read(index, extent));
}

}  // namespace tvgraph
