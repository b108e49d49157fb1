// Names what the release added to the C++ interface, as C++17, against today's headers. tests/plugin has how it
// behaves.
#include <tvgraph/arrow.h>
#include <tvgraph/tvgraph.h>

#include <type_traits>

namespace {

using namespace tvgraph;

static_assert(static_cast<int>(Task::kMultilabel) == 3 && static_cast<int>(Metric::kCosine) == 1);
static_assert(static_cast<int>(Severity::kWarning) == 2 && static_cast<int>(Column::Type::kWhole) == 2);
static_assert(std::is_base_of_v<Error, NotFound> && std::is_constructible_v<ArrowOutput, RowStream>);
static_assert(std::is_constructible_v<ArrowInput, ArrowArrayStream*, std::string>);

template <class... T>
void use(const T&... /*all*/) {}

struct Listener : Monitor {
  void hear(Severity /*severity*/, const Message& message) override {
    use(message.place.file, message.place.line, message.fault.parts, message.remedies, message.remedy());
    heard += message.text([](const Mention& mention) { return mention.name + mention.value; }).size();
  }

  std::size_t heard = 0;
};

Labels labels(const char* red, const char* blue) {
  return [=](LabelWriter& writer) {
    writer.add_label(red, "red");
    writer.add_label(blue, "blue");
  };
}

void name_the_options() {
  const TextOptions t;
  use(t.encoding, t.delimiter, t.decimal, t.header, t.skip_bad_lines, t.plain_numbers);
  const EdgeFileOptions e;
  use(e.format, e.source_column, e.target_column, e.weight_column, e.unweighted, e.nodes_file, e.id_attribute, e.text,
      e.bipartite, e.first_id, e.features.path, e.features.id_column, e.features.columns, e.features.ignored_columns,
      e.features.first_id, e.features.text);
  const LabelFile l;
  use(l.path, l.more_paths, l.options.node_column, l.options.label_column, l.options.label_attribute,
      l.options.id_attribute, l.options.format, l.options.unlabelled, l.options.text, l.options.first_id);
  const QueryOptions q;
  use(q.name, q.ids, q.node_list, q.node_list_text, q.contradicted, q.top, q.scores, q.ranked_class, q.first);
  use(ExplainOptions().name, ExplainOptions().top, SuggestOptions().name, SuggestOptions().count, ExportOptions().name,
      ReportOptions().name, ReportOptions().truth, InfoOptions().classes, InfoOptions().method);
  use(IngestOptions().neighbours, IngestOptions().metric, IngestOptions().distances, LearnOptions().class_shares_file,
      LearnOptions().no_features, method_named("lp"));
}

}  // namespace

int main() {
  // An overload would make these ambiguous.
  use(&GraphStore::ingest_files, &GraphStore::learn_from, &GraphStore::query, &GraphStore::explain,
      &GraphStore::suggest, &GraphStore::evaluate, &GraphStore::export_graph, &GraphStore::report, &GraphStore::info,
      &GraphStore::check, &GraphStore::remove, &ArrowOutput::open, &ArrowOutput::unknown_nodes, &ArrowInput::path);
  name_the_options();
  Listener listener;
  GraphStore store;
  store.set_monitor(&listener);
  const IngestSummary i = store.ingest([](EdgeWriter& edges) {
    edges.add_edge("a", "b");
    edges.add_edge("b", "c", 0.01);
    edges.add_edge("c", "d");
    edges.add_feature("a", "size", "1");
    edges.add_feature("d", "size", 9.0);
  });
  use(i.skipped_lines, i.peak_memory, i.features, i.nodes_with_features, i.neighbours, i.neighbour_recall);
  const LearnSummary s = store.learn_from(labels("a", "d"));
  use(s.no_better_than_guessing, s.evidence.at(0).source, s.evidence.at(0).weight, s.linked_nodes_differ, s.ranking,
      s.estimated_roc_auc, s.estimated_median_rank, s.estimated_micro_f1);

  QueryOptions asked;
  asked.ids = {"c", "nobody"};
  RowStream rows = store.query(asked);
  const std::size_t count = rows.next();
  const Column& label = rows.columns().at(1);
  use(label.name, label.help, label.type, label.present, label.bytes, label.offsets, label.numbers, label.wholes);
  const bool answered = count == 1 && label.text(0) == "blue" && rows.unknown_nodes() == 1;
  store.explain("b", ExplainOptions()).write("/dev/null", "csv");
  store.suggest(SuggestOptions()).write("/dev/null");

  const Evaluation v = store.evaluate(labels("b", "c"), "default");
  const ClassScores c = v.classes.value_or(ClassScores());
  use(v.nodes, v.unreached, c.macro_f1, c.classes, c.confusion, v.values, v.label_sets, ValueScores().nmse,
      ValueScores().rmse, ValueScores().r2, LabelSetScores().micro_f1, LabelSetScores().macro_f1);
  for (const Ranking& r : v.rankings) use(r.name, r.positives, r.average_precision, r.roc_auc, r.recall, r.precision);
  ExportOptions as_dot;
  as_dot.format = "dot";
  const ExportSummary x = store.export_graph("/dev/null", as_dot);
  store.report("/dev/null", ReportOptions());
  const StoreInfo o = store.info(InfoOptions());
  use(x.format, x.nodes, o.nodes, o.edges, o.weighted, o.components, o.max_degree, o.max_neighbours, o.bytes,
      o.adjacency_bytes, o.format_version, o.checkpoints, o.memory.least, o.memory.state_in_memory,
      o.memory.all_in_memory, o.features, o.nodes_with_features, o.results.at(0).name, o.results.at(0).stale,
      o.results.at(0).summary);
  store.check();
  store.remove("default");
  return answered && c.accuracy == 1 && x.edges == 3 && listener.heard > 0 ? 0 : 1;
}
