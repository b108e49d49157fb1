#pragma once

#include "algorithms/engine/pass.h"
#include "algorithms/engine/team.h"
#include "storage/base/context.h"

namespace tvgraph {

// A copy of a gather's x and s, of one column, with each node's two numbers side by side. An arc then costs one cache
// line and not two, and the sums keep their bits.
class Pairs {
 public:
  // `bytes` is 0, or enough for the part's nodes and its halo.
  Pairs(const Part& part, std::size_t bytes, const Context& context) : part_(part), context_(context), memory_(bytes) {}

  bool suits(const GatherStep& step) const;
  Band band(const GatherStep& step, const BandPlace& place) const;

  void copy_own(const GatherStep& step) const;
  // Once it has arrived.
  void copy_halo(const GatherStep& step, const Halo& halo) const;

 private:
  void copy(const GatherStep& step, const Band& from, std::size_t nodes, char* to) const;

  const Part& part_;
  const Context& context_;
  Buffer<char> memory_;
};

}  // namespace tvgraph
