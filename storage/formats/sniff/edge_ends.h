#pragma once

#include <optional>

#include "storage/formats/sniff/layout.h"

namespace tvgraph::formats {

// Which columns of a table are the two ends of its edges.
struct Ends {
  std::size_t source = 0;
  std::size_t target = 1;
  bool named = false;            // by the user, or by their usual names
  bool moved = false;            // from the first two, for what the values show
  std::optional<Message> doubt;  // if they could well be others
};

// By the options, the header's names and the first rows' values. Throws InputError for a column that is not there.
Ends choose_ends(const Layout& layout, const EdgeFileOptions& options);

// "--source a --target b"
Phrase ends_options(const Layout& layout, std::size_t source, std::size_t target);

}  // namespace tvgraph::formats
