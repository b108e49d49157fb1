#pragma once

#include <optional>

#include "storage/neighbours/findings.h"
#include "storage/neighbours/vector_file.h"

namespace tvgraph::neighbours {

// Finds each row's `count` nearest. Few rows are all compared with each other. Of more, a row is compared with the
// lists of an InvertedFile that lie near it, and how near is set so that the probes, which are then returned, lose next
// to none of their neighbours.
std::optional<Probes> search_dense_rows(const VectorFile& file, std::size_t count, const Context& context,
                                        Findings& findings);

}  // namespace tvgraph::neighbours
