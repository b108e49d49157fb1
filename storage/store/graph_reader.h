#pragma once

#include <span>

#include "storage/db/table_scan.h"
#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"

namespace tvgraph {

Table write_layout(Database& database, const Layout& layout);

// The arcs of a stored graph; each edge is two arcs. Safe to use from several threads.
class GraphReader {
 public:
  GraphReader(const Database& database, const GraphInfo& info);

  const GraphInfo& info() const { return info_; }
  const Layout& layout() const { return layout_; }
  bool reads_directly() const { return database_.reads_directly(); }
  Blob block(std::size_t index) const;
  // For reading the blocks ahead.
  std::unique_ptr<TableScan> scan() const;
  Blob block(std::size_t index, TableScan& scan, const TableScan::Extent& extent) const;

  // Calls visit(row, column, weight) for each arc of `stripe`, in no useful order.
  template <class Visit>
  void for_each_arc(const Stripe& stripe, const Visit& visit) const {
    for (std::size_t i = 0; i < stripe.blocks; ++i) {
      tvgraph::for_each_arc(block(stripe.first_block + i).bytes(), stripe, info_.band_nodes, visit);
    }
  }

 private:
  Blob checked(std::size_t index, Blob block) const;

  const Database& database_;
  GraphInfo info_;
  Layout layout_;
};

}  // namespace tvgraph
