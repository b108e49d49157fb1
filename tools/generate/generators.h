#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "storage/base/random.h"

// Made-up graphs of any size, in constant memory. A seed gives the same graph on every machine.
namespace tvgraph {

struct GeneratedEdge {
  std::uint64_t source;
  std::uint64_t target;
};

// A random permutation of 0 .. size - 1 that needs no table.
class Shuffle {
 public:
  Shuffle(std::uint64_t size, Random random);
  std::uint64_t operator()(std::uint64_t index) const;

 private:
  std::uint64_t size_;
  int half_bits_;
  std::uint64_t key_;
};

// R-MAT with Graph500's parameters (0.57, 0.19, 0.19, 0.05) and shuffled ids. Edges repeat, and some are self-loops.
class Rmat {
 public:
  Rmat(int scale, std::uint64_t edge_factor, std::uint64_t seed);

  std::uint64_t edges() const { return edges_; }
  GeneratedEdge edge(std::uint64_t index) const;

 private:
  int scale_;
  std::uint64_t edges_;
  std::uint64_t seed_;
  Shuffle ids_;
};

// Communities of equal size whose degrees are skewed, as in a social network. Ids are shuffled, and edges may repeat.
class Communities {
 public:
  struct Shape {
    std::uint64_t nodes = 0;
    std::uint64_t classes = 10;
    std::uint64_t edge_factor = 15;
    double mixing = 0.4;  // the chance that an edge's second end is drawn from all the communities
    double skew = 2.5;    // an end is the node at u^skew of its community, for a uniform u
    std::uint64_t seed = 1;
  };

  explicit Communities(const Shape& shape);

  std::uint64_t edges() const { return shape_.nodes * shape_.edge_factor; }
  GeneratedEdge edge(std::uint64_t index) const;
  // Nodes are ranked by their expected degree, with the classes taking turns.
  std::uint64_t id_of(std::uint64_t rank) const { return ids_(rank); }
  std::uint64_t class_of(std::uint64_t rank) const { return rank % shape_.classes; }
  // The rank of a seed. The classes take turns here too.
  std::uint64_t seed_rank(std::uint64_t index) const;
  // Drawn from N(0, 1), around a centre for each class that is drawn from N(0, 0.3^2).
  void draw_features(std::uint64_t rank, std::span<double> row) const;

 private:
  Shape shape_;
  Shuffle ids_;
  Shuffle seeds_;
};

// The planted clusters of Jung, Hero, Mara and Aridhi. Each is three random cycles and a matching, and a few edges join
// it to the next, so no degree exceeds 8. Node i is in cluster i / size.
struct Clusters {
  std::uint64_t clusters = 2;
  std::uint64_t size = 100;
  std::uint64_t seed = 1;
  std::uint64_t known = 10;  // seeds a cluster
  std::uint64_t joins = 3;   // edges to the next cluster

  void for_each_edge(const std::function<void(GeneratedEdge)>& visit) const;
  std::uint64_t seeds() const { return clusters * std::min(known, size); }
  std::uint64_t seed_node(std::uint64_t index) const;
  void for_each_seed(const std::function<void(std::uint64_t node)>& visit) const;
  // Drawn from N(0, 1).
  double value(std::uint64_t cluster) const;
};

}  // namespace tvgraph
