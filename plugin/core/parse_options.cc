// From the texts that a caller gives to each operation's own options.
#include "plugin/core/options.h"

namespace tvgraph::core {

Options parse_options(const OptionTexts& texts) {
  Options options;
  for (const auto& [name, text] : texts) option_named(name).set(options, {name, text});
  options.info.method = options.learn.method;
  options.evaluate.name = options.query.name;
  options.evaluate.at = options.learn.at;
  options.evaluate.of_class = options.query.ranked_class;
  options.evaluate.node_list = options.suggest.node_list = options.query.node_list;
  options.evaluate.node_list_text = options.suggest.node_list_text = options.query.node_list_text;
  options.ingest.keep_columns = options.learn.keep_columns;
  return options;
}

PredictOptions predict_options(const Options& options) {
  PredictOptions predict{.query = options.query,
                         .model = options.model,
                         .reading = options.edge_file,
                         .columns = options.ingest.columns,
                         .directed = options.ingest.directed};
  predict.query.at = options.learn.at;
  predict.query.contradicted = predict.query.held_out = false;
  predict.reading.nodes_file.clear();
  return predict;
}

PredictOptions contribution_options(const Options& options) {
  PredictOptions explained = predict_options(options);
  explained.query = {.name = options.query.name,
                     .ranked_class = options.query.ranked_class,
                     .first = options.query.first,
                     .at = options.learn.at};
  return explained;
}

SchemaOptions schema_options(const Options& options) {
  return {.reading = options.edge_file, .columns = options.ingest.columns, .keep_columns = options.ingest.keep_columns};
}

}  // namespace tvgraph::core
