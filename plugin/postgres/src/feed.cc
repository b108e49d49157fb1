#include "plugin/postgres/src/feed.h"

#include <charconv>
#include <utility>

#include "plugin/host/feature_rows.h"
#include "plugin/host/label_lists.h"
#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using Kind = Cell::Kind;

constexpr const char* kSeveralLabelsHint = R"(For several labels a node, use "task": "multilabel".)";

// A query's rows, one at a time. The backend fetches the next batch while the job works on this one.
class Rows {
 public:
  Rows(Worker& worker, Input& input) : worker_(worker), input_(input) { fetch_ahead(); }
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  ~Rows() { worker_.settle(); }

  bool next() {
    if (ends_batch()) {
      worker_.finish();
      std::swap(batch_, ahead_);
      if (batch_.cells.empty()) return false;
      fetch_ahead();
      end_ = 0;
    }
    first_ = end_;
    end_ += input_.columns.size();
    ++count_;
    return true;
  }

  // Views into the rows last only until this is true.
  bool ends_batch() const { return end_ == batch_.cells.size(); }
  std::uint64_t count() const { return count_; }
  const Batch& batch() const { return batch_; }
  const Cell& operator[](std::size_t column) const { return batch_.cells[first_ + column]; }

  std::string_view id(std::size_t column) const {
    if ((*this)[column].kind != Kind::kNull) return batch_.text((*this)[column]);
    fail(sqlstate::kNullValueNotAllowed, "the id in the column " + in_quotes(input_.columns[column].name) + " is NULL",
         "Leave such rows out with WHERE.");
  }

  [[noreturn]] void fail(const char* sqlstate, const std::string& fault, const std::string& hint) const {
    throw Error(sqlstate, input_.name + ", row " + std::to_string(count_) + ": " + fault, hint);
  }

 private:
  void fetch_ahead() {
    worker_.begin([this] { input_.fetch(ahead_); });
  }

  Worker& worker_;
  Input& input_;
  Batch batch_;
  Batch ahead_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::uint64_t count_ = 0;
};

// Calls visit(rows) on each row, and returns how many there were.
template <class Visit>
std::uint64_t for_each_row(const Job& job, Input& input, const Visit& visit) {
  Rows rows(job.worker(), input);
  try {
    for (bool warned = false; rows.next(); visit(rows)) {
      if (rows.batch().rounded_id.empty() || std::exchange(warned, true)) continue;
      job.warn("the ids of the " + input.name + " are floats, which have lost the last digits of ids as large as " +
                   rows.batch().rounded_id,
               "Keep the ids as bigint, numeric or text from their source on.");
    }
  } catch (const host::BadValue& error) {
    rows.fail(sqlstate::kDataException, error.what(), as_sentence(error.remedy));
  }
  return rows.count();
}

double weight_of(const Rows& row, const Cell& cell) {
  if (cell.kind == Kind::kNumber) return cell.number;
  const std::string_view text = row.batch().text(cell);
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error == std::errc() && end == text.end()) return weight;
  row.fail(sqlstate::kDataException, "the weight " + in_quotes(std::string(text)) + " is not a number within range",
           "Weights are similarities from 0 to 3.4e38.");
}

std::uint64_t add_edges(const Job& job, Input& input, tvgraph_edge_sink* sink) {
  const bool weighted = input.columns.size() > 2;
  std::uint64_t null_weights = 0;
  std::vector<tvgraph_edge> edges;
  const std::uint64_t count = for_each_row(job, input, [&](const Rows& row) {
    const bool has_weight = weighted && row[2].kind != Kind::kNull;
    null_weights += weighted && !has_weight ? 1 : 0;
    edges.push_back({host::text(row.id(0)), host::text(row.id(1)), has_weight ? weight_of(row, row[2]) : 1});
    if (!row.ends_batch()) return;
    job.check(tvgraph_add_edges(sink, edges.data(), edges.size()));
    edges.clear();
  });
  if (null_weights > 0) {
    job.warn(in_quotes(input.columns[2].name) + " is NULL on " + std::to_string(null_weights) +
                 " of the edges; each of those weighs 1",
             "Give them another weight with coalesce().");
  }
  return count;
}

void add_nodes(const Job& job, Input& input, tvgraph_edge_sink* sink) {
  for_each_row(job, input, [&](const Rows& row) {
    const tvgraph_text id = host::text(row.id(0));
    job.check(tvgraph_add_nodes(sink, &id, 1));
  });
}

void add_features(const Job& job, Input& input, tvgraph_edge_sink* sink, bool appending) {
  std::vector<std::string> names;
  for (std::size_t i = 1; i < input.columns.size(); ++i) names.push_back(input.columns[i].name);
  host::FeatureRows features(sink, names, appending);
  for_each_row(job, input, [&](const Rows& row) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Cell& cell = row[i + 1];
      if (cell.kind != Kind::kList) {
        features.set(i, row.batch().feature(cell));
        continue;
      }
      std::ranges::transform(row.batch().list(cell), features.set_list(i, cell.size).begin(),
                             [&](const Cell& element) { return row.batch().feature(element); });
    }
    job.check(features.send(row.id(0)));
  });
  try {
    if (!appending) features.finish();
  } catch (const host::BadValue& error) {
    throw Error(sqlstate::kDataException, error.what(), as_sentence(error.remedy));
  }
}

// With `lists_allowed`, a label may be a list.
void add_labels(const Job& job, Input& input, tvgraph_seed_sink* sink, bool lists_allowed) {
  const bool ids_alone = input.columns.size() == 1;
  const bool as_digit =
      !ids_alone && input.columns[1].type == Column::Type::kBoolean && job.option("task") == "regress";
  std::string label;
  for_each_row(job, input, [&](const Rows& row) {
    label.clear();
    if (ids_alone) {
      label = "positive";
    } else if (row[1].kind == Kind::kList) {
      if (!lists_allowed) row.fail(sqlstate::kDataException, "the label is a list", kSeveralLabelsHint);
      for (const Cell& element : row.batch().list(row[1])) host::append_label(label, row.batch().text(element));
      if (row[1].size == 0) label = host::kNoLabels;
    } else {
      label = row.batch().text(row[1]);
    }
    if (as_digit && !label.empty()) label = label == "true" ? "1" : "0";
    // An unlabelled row is sent too, so that the library's messages count the rows as the query does.
    const tvgraph_seed seed{host::text(row.id(0)), host::text(label), 0};
    job.check(tvgraph_add_seeds(sink, &seed, 1));
  });
}

}  // namespace

std::string ingest(Job& job, const GraphInputs& graph) {
  const bool appending = job.option("append") == "true";
  job.check(host::run_job<tvgraph_edge_sink>(tvgraph_ingest, job.store(), [&](tvgraph_edge_sink* sink) {
    if (graph.edges != nullptr && add_edges(job, *graph.edges, sink) == 0 && graph.features != nullptr && !appending) {
      job.warn("the query for edges has no rows, so the graph is made from the features",
               "If that is meant, pass NULL as the edges.");
    }
    if (graph.nodes != nullptr) add_nodes(job, *graph.nodes, sink);
    if (graph.features != nullptr) add_features(job, *graph.features, sink, appending);
  }));
  return tvgraph_summary(job.store());
}

tvgraph_status predict(const Job& job, const tvgraph_text* ids, std::size_t count, const GraphInputs& shown,
                       tvgraph_rows** rows) {
  if (shown.edges == nullptr && shown.features == nullptr)
    return tvgraph_predict(job.store(), ids, count, nullptr, rows);
  const auto start = [&](tvgraph_store* store, tvgraph_edge_source source, void* user) {
    const tvgraph_shown given{nullptr, 0, source, user};
    return tvgraph_predict(store, ids, count, &given, rows);
  };
  return host::run_job<tvgraph_edge_sink>(start, job.store(), [&](tvgraph_edge_sink* sink) {
    if (shown.edges != nullptr) add_edges(job, *shown.edges, sink);
    if (shown.features != nullptr) add_features(job, *shown.features, sink, /*appending=*/true);
  });
}

std::string schema(const Job& job, Input& features) {
  const auto start = [](tvgraph_store* store, tvgraph_edge_source source, void* user) {
    const tvgraph_shown given{nullptr, 0, source, user};
    return tvgraph_schema(store, &given);
  };
  job.check(host::run_job<tvgraph_edge_sink>(
      start, job.store(), [&](tvgraph_edge_sink* sink) { add_features(job, features, sink, /*appending=*/false); }));
  return tvgraph_summary(job.store());
}

void settle_task(Job& job, const Input& seeds) {
  if (seeds.columns.size() == 1) return;
  const Column& labels = seeds.columns[1];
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

std::string evaluate(Job& job, Input& truth) {
  job.labels_name = truth.name;
  const auto evaluate_source = [](tvgraph_store* store, tvgraph_seed_source source, void* user) {
    const tvgraph_truth given{nullptr, source, user};
    return tvgraph_evaluate(store, &given);
  };
  job.check(host::run_job<tvgraph_seed_sink>(evaluate_source, job.store(),
                                             [&](tvgraph_seed_sink* sink) { add_labels(job, truth, sink, true); }));
  return tvgraph_summary(job.store());
}

}  // namespace tvgraph::postgres
