#pragma once

#include "algorithms/model/model_file.h"
#include "algorithms/relations/known_labels.h"
#include "storage/store/store.h"

namespace tvgraph {

// A model in memory, with the labels that its aggregates read.
struct LoadedModel {
  explicit LoadedModel(Model from_elsewhere) : model(std::move(from_elsewhere)) {}
  // Throws InputError for a result that has none.
  LoadedModel(const Store& store, const std::string& name)
      : model(stored_model(store.database(), store.result(name), name)) {
    if (const Table& known = store.result(name).known_labels; known.files > 0) labels = {store.database(), known};
  }

  Model model;
  KnownLabels labels;
};

}  // namespace tvgraph
