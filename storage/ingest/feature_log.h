#pragma once

#include <span>
#include <string>

#include "storage/base/spill.h"
#include "storage/ingest/edge_source.h"
#include "storage/store/feature_schema.h"

namespace tvgraph {

// The rows of features that an ingest has read, by id, until the nodes have their numbers.
class FeatureLog {
 public:
  struct Record {
    std::string_view id;
    std::uint64_t line;
    std::uint64_t offset;  // of its encoded row in rows()
    std::uint64_t bytes;
  };

  // `stored` is what the rows must go with.
  FeatureLog(FeatureSchema stored, const Context& context)
      : schema(std::move(stored)), records_(context.temp_dir()), rows_(context.temp_dir()) {}

  // Sorts `row`, adds up its entries of one index, and drops its zeros if most are. Throws InputError for one too long.
  void add(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row);
  bool empty() const { return records_.size() == 0; }
  void for_each(const std::function<void(const Record&)>& visit) const;
  const Spill& rows() const { return rows_; }

  FeatureSchema schema;
  std::string name = "features";          // what messages call their source
  std::vector<std::string> kept_columns;  // are stored even if they seem to be ids
  bool only_shown = false;                // to a model, and not to be stored

 private:
  Spill records_;
  Spill rows_;
  std::string encoded_;
};

}  // namespace tvgraph
