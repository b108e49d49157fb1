#pragma once

#include "algorithms/engine/engine.h"

namespace tvgraph {

// Gives each blank row, all of whose bytes are 0, a copy of the row that is fewest hops away. The time is that of
// sorting the blank rows' arcs, however many the hops. `database` has the engine's graph.
void copy_nearest_rows(Engine& engine, const Database& database, State& rows);

}  // namespace tvgraph
