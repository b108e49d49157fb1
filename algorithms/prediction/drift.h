#pragma once

#include "algorithms/model/model.h"
#include "algorithms/relations/relation_view.h"
#include "storage/base/context.h"
#include "storage/store/store.h"
#include "tvgraph/results.h"

// Whether the features and the related rows are still like those that a model was fitted to.
namespace tvgraph {

// Of the first columns of numbers and categories, over an even share of the rows: the features, if the model reads
// them, and the columns of other tables that it sums up.
std::vector<ColumnSummary> summarise_columns(const Model& model, const RelationView& view,
                                             const std::optional<FeatureInfo>& features, const Database& database,
                                             std::uint64_t nodes);

// Compares rows with the summaries. They must outlive it.
class DriftWatch {
 public:
  DriftWatch(const std::vector<ColumnSummary>& summaries, const FeatureSchema& schema, std::string_view relation = {});

  void observe(std::span<const FeatureEntry> row);
  // Of values far out of range, and of more new categories than is to be expected.
  void warn(const Context& context) const;
  // The columns that differ by more than chance, and by enough to matter.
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
};

// As DriftWatch::warn(), of the related rows that are only shown.
void warn_of_strange_rows(const Model& model, const RelationView& view, const Context& context);

// Among the rows that are new or changed since the result was learned. The most moved come first.
std::vector<MovedColumn> find_moved_columns(const Store& store, const std::string& name, const Context& context);

}  // namespace tvgraph
