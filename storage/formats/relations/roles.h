#pragma once

#include <map>

#include "storage/formats/relations/column_sketch.h"
#include "storage/formats/sniff/column_names.h"

// Which columns of some tables are keys, links and times, by their values and their names.
namespace tvgraph::formats {

struct SurveyedTable {
  std::string name;
  Row columns;
  std::vector<ColumnSketch> sketches;
  std::uint64_t rows = 0;
  std::vector<bool> is_feature;   // the user has said so, or has left it out
  std::vector<std::size_t> ends;  // where its rows look like edges
  bool numbered = false;          // the user has said that it has no ids

  // The key may be given.
  std::optional<std::size_t> key;
  std::optional<std::size_t> time;
  std::map<std::size_t, std::string> links;
};

void propose_roles(std::span<SurveyedTable> tables);

}  // namespace tvgraph::formats
