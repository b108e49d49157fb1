#pragma once

#include <span>

namespace tvgraph {

// Sets each entry to exp(max(entry - top, least)), in vector instructions. No entry may exceed `top`.
void exponentiate(std::span<float> row, float top, float least);

}  // namespace tvgraph
