#pragma once

#include "algorithms/learning/paths.h"
#include "algorithms/model/encoder.h"

namespace tvgraph::learning {

// The columns of one transform, side by side.
struct RelatedBlocks {
  std::size_t width() const { return names.size(); }

  std::vector<Block> sampled;      // in the study's row store
  std::vector<Block> everywhere;   // a row for each node that gets a label
  std::vector<std::string> names;  // of each column's part of an explanation
};

// Gathers along paths of relations, over the whole graph.
class PathColumns {
 public:
  // `labelled` has the nodes that get a label, and `everywhere` takes their rows.
  PathColumns(Study& study, const Spill& labelled, RowStore& everywhere, std::size_t memory);

  // The means of the leading columns of the basis, if there is one, and of the degrees in each walk.
  RelatedBlocks means(const Encoding* encoding);
  // The mean label, less the usual and shrunk where few seeds are met, and how many are. A seed sees neither its own
  // part of the seeds nor the fold's.
  RelatedBlocks labels(std::uint8_t fold);

 private:
  using Visit = std::function<void(std::size_t path, const NodeRows& rows)>;
  struct LabelSums {
    Block by_part;  // for the sample
    Block everywhere;
    float usual_mass;
  };

  void gather(const std::vector<Path>& paths, const std::vector<std::size_t>& some, std::size_t hops,
              const NodeRows& rows, const Visit& visit) const;
  void gather(const std::vector<Path>& paths, const NodeRows& rows, const Visit& visit) const;
  Block sampled(const NodeRows& rows);
  // convert(row, out) for each node that gets a label.
  template <class Convert>
  Block everywhere(const NodeRows& rows, std::size_t columns, const Convert& convert);
  NodeRows seeds_by_part() const;
  void to_columns(std::span<const float> by_part, unsigned hidden_parts, float usual_mass, std::span<float> out) const;

  Study& study_;
  const Relations& relations_;
  const Spill& labelled_;
  RowStore& everywhere_;
  WalkGather gather_;
  std::vector<std::uint32_t> targets_;
  Paths paths_;
  std::vector<LabelSums> sums_;  // by path
};

}  // namespace tvgraph::learning
