#pragma once

#include "algorithms/prediction/predictor.h"

namespace tvgraph {

// A result's model, on its store as it is. Throws InputError for a result that has none.
struct StoredPredictor : LoadedModel {
  StoredPredictor(const Store& store, const std::string& name, const Context& context)
      : LoadedModel(store, name),
        view(&store, model.table, schema_of(model), context),
        predictor(*this, view, &store.result(name), context) {}

  GraphView view;
  Predictor predictor;
};

}  // namespace tvgraph
