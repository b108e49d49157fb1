#pragma once

#include <functional>
#include <mutex>

#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/neighbours/distance.h"
#include "storage/store/adjacency.h"

namespace tvgraph::neighbours {

// What each search found, and each row's copies, as lists of Neighbour.
class Findings {
 public:
  static constexpr float kCopy = -1;  // in place of a distance

  explicit Findings(const Context& context) : lists_(context.temp_dir()) {}

  static void encode(Node row, std::span<const Neighbour> list, std::string& bytes);
  // From any thread.
  void add(std::string_view encoded);
  // By rising row, and within a row as they were added.
  void drain(const Context& context, const std::function<void(Node, const Neighbour&)>& visit) const;

 private:
  std::mutex mutex_;
  Spill lists_;
};

}  // namespace tvgraph::neighbours
