#pragma once

#include "algorithms/prediction/predictor.h"
#include "plugin/core/rows/listing.h"

namespace tvgraph::core {

bool shows_rows(const PredictOptions& options);

// A table that a model gives. The members are made in order, and each may refer to those before it.
struct PredictedRows : RowStream::Impl {
  // Throws UsageError for options that do not go together, or with the model.
  PredictedRows(const StoreHandle& handle, const PredictOptions& options);

  NodeSource source();
  ColumnDefinition time_column();

  std::unique_ptr<Snapshot> snapshot;
  const ResultInfo* result;
  std::shared_ptr<const LoadedModel> loaded;
  const Model& model;
  GraphView view;
  std::optional<Predictor> predictor;
  std::optional<double> at;

 private:
  void check_times(const QueryOptions& options);
  void show(const PredictOptions& options);
  void warn_of_rows_by_place(const PredictOptions& options) const;

  std::string time_text_;
};

}  // namespace tvgraph::core
