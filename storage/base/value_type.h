#pragma once

#include <cstdint>

namespace tvgraph {

// The type that a source gave its ids or labels. They are stored as text, and this says what to give them back as.
// The numbers are stored.
enum class ValueType : std::uint8_t {
  kUnknown = 0,  // as in a file of text
  kText = 1,
  kWhole = 2,
  kNumber = 3,
  kFlag = 4,
  kUnsigned = 5,  // a whole number of 64 bits, which may be past 2^63
};

}  // namespace tvgraph
