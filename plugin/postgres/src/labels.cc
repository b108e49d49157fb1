#include "plugin/postgres/src/labels.h"

#include "plugin/host/label_lists.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/rows.h"

namespace tvgraph::postgres {
namespace {

constexpr const char* kSeveralLabelsHint = R"(For several labels a node, use "task": "multilabel".)";

bool has_labels(const Input& input) { return input.unnamed > input.ids; }

// With `lists_allowed`, a label may be a list.
void add_labels(Job& job, Input& input, tvgraph_seed_sink* sink, bool lists_allowed) {
  job.labels_name = input.name;
  const bool as_digit =
      has_labels(input) && input.columns[input.ids].type == Column::Type::kBoolean && job.option("task") == "regress";
  const std::optional<std::string> unlabelled = job.request().options.text("unlabelled");
  std::string id;
  std::string label;
  for_each_row(job, input, [&](const Rows& row) {
    label.clear();
    if (!has_labels(input)) {
      label = "positive";
    } else if (const Cell& cell = row[input.ids]; cell.kind == Cell::Kind::kList) {
      if (!lists_allowed) row.fail(sqlstate::kDataException, "the label is a list", kSeveralLabelsHint);
      for (const Cell& element : row.batch().list(cell)) host::append_label(label, row.batch().text(element));
      if (cell.size == 0) label = host::kNoLabels;
    } else {
      label = row.batch().text(cell);
    }
    if (label == unlabelled) label.clear();
    if (as_digit && !label.empty()) label = label == "true" ? "1" : "0";
    // An unlabelled row is sent too, so that the library's messages count the rows as the query does.
    const tvgraph_seed seed{host::text(row.node(id)), host::text(label), 0};
    if (input.columns.size() == input.unnamed) return job.check(tvgraph_add_seeds(sink, &seed, 1));
    const Cell& time = row[input.unnamed];
    if (time.kind == Cell::Kind::kList)
      row.fail(sqlstate::kDataException, "the time is a list", "A time is a date, a timestamp or a number.");
    const tvgraph_cell at = row.batch().feature(time);
    job.check(tvgraph_add_seeds_at(sink, &seed, &at, 1));
  });
}

}  // namespace

void settle_task(Job& job, const Input& seeds) {
  if (!has_labels(seeds)) return;
  const Column& labels = seeds.columns[seeds.ids];
  const std::string task = job.option("task");
  if (labels.list && task != "multilabel")
    throw Error(sqlstate::kDatatypeMismatch, "the labels in " + in_quotes(labels.name) + " are arrays",
                kSeveralLabelsHint);
  if ((!task.empty() && task != "auto") || labels.type == Column::Type::kJson) return;
  job.set_option("task", labels.type == Column::Type::kReal ? "regress" : "classify");
  job.check(tvgraph_check_options(job.store()));
}

std::string learn(Job& job, Input& seeds) {
  job.check(host::run_job<tvgraph_seed_sink>(tvgraph_learn, job.store(), [&](tvgraph_seed_sink* sink) {
    add_labels(job, seeds, sink, job.option("task") == "multilabel");
  }));
  tvgraph_result* result = nullptr;
  job.check(tvgraph_result_open(job.store(), &result));
  return host::summary_of(host::ResultPtr(result).get());
}

std::string evaluate(Job& job, Input* truth) {
  const auto evaluate_source = [](tvgraph_store* store, tvgraph_seed_source source, void* user) {
    const tvgraph_truth given{nullptr, source, user};
    return tvgraph_evaluate(store, &given);
  };
  const auto add_truth = [&](tvgraph_seed_sink* sink) { add_labels(job, *truth, sink, true); };
  job.check(truth != nullptr ? host::run_job<tvgraph_seed_sink>(evaluate_source, job.store(), add_truth)
                             : tvgraph_evaluate(job.store(), nullptr));
  return tvgraph_summary(job.store());
}

}  // namespace tvgraph::postgres
