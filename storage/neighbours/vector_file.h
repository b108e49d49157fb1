#pragma once

#include <functional>

#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/neighbours/embedding.h"

namespace tvgraph::neighbours {

// The nodes' distinct vectors, on the disk. A row is the node that first has its vector.
class VectorFile {
 public:
  VectorFile(const Database& database, const FeatureInfo& features, std::uint64_t nodes, const Embedding& embedding,
             const Context& context);

  std::uint64_t size() const { return size_; }
  std::size_t length() const { return length_; }

  // Safe from several threads.
  void read(Node row, std::span<float> vector) const;
  Vectors read(std::span<const Node> rows) const;
  // All the rows, rising, some at a time.
  void scan(const std::function<void(std::span<const Node>, const Vectors&)>& visit) const;
  // That many rows at random, or all; rising.
  std::vector<Node> sample(std::size_t count) const;

  struct Copy {
    Node row;
    Node node;
  };
  // The other nodes, each with the row that it repeats.
  SpillReader copies() const { return SpillReader(copies_); }

 private:
  const Context& context_;
  std::size_t length_;
  std::uint64_t size_ = 0;
  Spill vectors_;  // by node
  Spill rows_;
  Spill copies_;
};

}  // namespace tvgraph::neighbours
