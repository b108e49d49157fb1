#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "storage/base/instant.h"
#include "storage/db/database.h"
#include "storage/store/adjacency.h"

namespace tvgraph {

// The seeds as evidence: each node's labels, by the time from which they are known.
class KnownLabels {
 public:
  // A set of several labels has one for each, and an empty set one of -1.
  struct Label {
    double known;
    Node node;
    float value;  // or a class's index
  };
  // Labels with no time are dealt into this many parts. A seed does not see those of its own beyond its neighbours,
  // since a walk of two steps would come back to its own label.
  static constexpr std::uint32_t kParts = 5;

  KnownLabels() = default;
  KnownLabels(bool of_values, double delay) : header_{delay, of_values ? 1U : 0U} {}
  KnownLabels(const Database& database, const Table& table);

  // By rising node and time; then index().
  void add(Node node, double time, float value);
  void index();
  Table store(Database& database) const;

  std::span<const Label> all() const { return labels_; }
  std::span<const Label> of(Node node) const;
  // What a set of labels has for that target.
  float target(std::span<const Label> set, std::uint32_t k) const;
  // Removes the labels of the first time from `labels`.
  static std::span<const Label> take_set(std::span<const Label>& labels);
  static std::uint32_t part_of(Node node);
  // Whether the node was given a label as of that very time.
  bool has(Node node, double time) const;
  double known_from(double time) const;
  double own_time(const Label& label) const {
    return std::min(label.known - header_.delay, std::nextafter(label.known, kAlways));
  }

 private:
  struct Header {
    double delay = 0;
    std::uint64_t of_values = 0;
    std::uint64_t labels = 0;
  };

  Header header_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> starts_;  // of each range of nodes
  unsigned shift_ = 0;
};

}  // namespace tvgraph
