#pragma once

#include "algorithms/model/model_file.h"
#include "algorithms/prediction/predictor.h"

namespace tvgraph {

// A result's model, on its store as it is. Throws InputError for a result that has none.
struct StoredPredictor {
  StoredPredictor(const Store& store, const std::string& name, const Context& context)
      : model(stored_model(store.database(), store.result(name), name)),
        view(&store, model.table, schema_of(model), context),
        predictor(model, view, &store.result(name), context) {}

  Model model;
  GraphView view;
  Predictor predictor;
};

}  // namespace tvgraph
