#pragma once

#include <functional>

#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/neighbours/embedding.h"

namespace tvgraph::neighbours {

// The nodes' distinct vectors, on the disk. A row is the node that first has its vector.
class VectorFile {
 public:
  struct Entry {
    std::uint32_t index;
    float value;
  };

  VectorFile(const Database& database, const FeatureInfo& features, std::uint64_t nodes, const Embedding& embedding,
             const Context& context);

  std::uint64_t size() const { return size_; }
  std::size_t length() const { return length_; }

  // Safe from several threads.
  void read(Node row, std::span<float> vector) const;
  Vectors read(std::span<const Node> rows) const;
  // In place of those two and of scan(), where the embedding is sparse: the entries that are not 0, by rising index.
  void read_entries(Node row, std::vector<Entry>& entries) const;
  // Rising.
  SpillReader rows() const { return SpillReader(rows_); }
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
  Spill starts_;   // of the sparse ones, with the end of the last
  Spill rows_;
  Spill copies_;
};

// Some rows, and their true nearest neighbours.
struct Probes {
  // With no neighbours yet.
  explicit Probes(const VectorFile& file);
  Probes(const VectorFile& file, std::size_t count, const Context& context);

  std::vector<Node> rows;  // rising
  std::vector<std::vector<Neighbour>> nearest;
};

}  // namespace tvgraph::neighbours
