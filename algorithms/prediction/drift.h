#pragma once

#include "algorithms/model/model.h"
#include "storage/base/context.h"
#include "storage/store/store.h"
#include "tvgraph/results.h"

// Whether the features are still like those that a model was fitted to.
namespace tvgraph {

// Of the first columns of numbers and categories, over an even share of the rows.
std::vector<ColumnSummary> summarise_columns(const Database& database, const FeatureInfo& features,
                                             std::uint64_t nodes);

// Compares rows with the summaries. They must outlive it.
class DriftWatch {
 public:
  DriftWatch(const std::vector<ColumnSummary>& summaries, const FeatureSchema& schema);

  void observe(std::span<const FeatureEntry> row);
  // Of values far out of range, and of more new categories than is to be expected. It says so once.
  void warn(const Context& context);
  // The columns that differ by more than chance, and by enough to matter; the most moved first.
  std::vector<MovedColumn> moved() const;

 private:
  struct Watch {
    const ColumnSummary& summary;
    const FeatureColumn& column;
    std::vector<std::uint16_t> bins;  // by stored category
    std::vector<bool> unseen;
    std::vector<std::uint64_t> counts;
    std::uint64_t strange = 0;
    float example = 0;  // a value, or a category's place
  };

  std::vector<Watch> watches_;
  std::uint64_t rows_ = 0;
  bool warned_ = false;
};

// Among the rows that are new or changed since the result was learned. Empty for a result with no model.
std::vector<MovedColumn> find_moved_columns(const Store& store, const std::string& name, const Context& context);

}  // namespace tvgraph
