#pragma once

#include <span>

#include "storage/formats/writers/row_writer.h"
#include "storage/store/feature_schema.h"

namespace tvgraph {

// Turns stored rows of features back into the cells of a table. Numbers have no units, and a vector or a matrix has a
// column for each element. The schema must outlive it.
class FeatureCells {
 public:
  explicit FeatureCells(const FeatureSchema& schema);

  const std::vector<std::string>& names() const { return names_; }
  // As a schema file names it.
  std::string_view type_of(std::size_t column) const;
  // Those of text and of tags, which are stored as hashes.
  const std::vector<std::string>& left_out() const { return left_out_; }

  // Adds a cell for each name.
  void write(std::span<const FeatureEntry> row, RowWriter& rows) const;

 private:
  std::vector<std::string> names_;
  std::vector<std::pair<const FeatureColumn*, std::uint32_t>> sources_;  // each with its first index
  std::vector<std::string> left_out_;
};

}  // namespace tvgraph
