#pragma once

#include "algorithms/learning/study.h"
#include "algorithms/relations/walk_mean.h"

namespace tvgraph::learning {

// From a seed outwards.
using Path = std::vector<Hop>;

struct Paths {
  std::vector<Path> to_seeds;    // of up to four hops, that end at other seeds
  std::vector<Path> short_ones;  // of one or two, to any nodes
};

// Chooses by random walks from the seeds, the most telling first. Only the best paths of each length are taken further,
// so the work grows with the number of relations and not with that of paths.
Paths choose_paths(const Study& study, const Relations& relations, std::size_t most_to_seeds, std::size_t most_short);

// "cites, then cites backwards"
std::string name_of(const Path& path, const Relations& relations);

}  // namespace tvgraph::learning
