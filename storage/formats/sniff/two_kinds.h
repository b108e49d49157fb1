#pragma once

#include <array>
#include <cstdint>

#include "storage/formats/sniff/edge_ends.h"
#include "storage/ingest/edge_source.h"

namespace tvgraph::formats {

// Watches a table's edges for signs that its two columns number two kinds of node apart, as users and films are, so
// that user 1 and film 1 would become one node.
class TwoKindsWatch {
 public:
  TwoKindsWatch(const Layout& layout, const Ends& ends);

  void observe(const EdgeBatch& batch);
  void report(const Context& context) const;

 private:
  // Of the ids' bytes read as one number, which orders whole numbers rightly.
  struct Range {
    std::uint64_t least = ~std::uint64_t{0};
    std::uint64_t most = 0;
  };

  const Layout& layout_;
  const Ends& ends_;
  bool named_apart_ = false;
  bool has_ratings_ = false;
  bool watching_ = false;
  std::array<Range, 2> ranges_;
  std::uint64_t edges_ = 0;
  std::uint64_t loops_ = 0;
};

}  // namespace tvgraph::formats
