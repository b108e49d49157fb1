#include "algorithms/learn.h"

#include <fmt/format.h>

#include <chrono>
#include <numeric>

#include "algorithms/engine/ranks/network.h"
#include "algorithms/learn_options.h"
#include "algorithms/learn_summary.h"
#include "algorithms/learning/auto.h"
#include "algorithms/learning/constants.h"
#include "algorithms/learning/neighbour_trial.h"
#include "algorithms/methods/registry.h"
#include "algorithms/model/model_file.h"
#include "algorithms/prediction/drift.h"
#include "algorithms/prediction/origin.h"
#include "algorithms/problem/problem.h"
#include "algorithms/problem/save_result.h"
#include "algorithms/problem/seed_times.h"
#include "storage/base/machine.h"
#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/neighbours/neighbour_graph.h"
#include "storage/store/column.h"
#include "storage/store/labels_at.h"

namespace tvgraph {
namespace {

using Identity = std::map<std::string, std::string>;

using learning::Scope;

// In the identity of a checkpoint of auto in its wider scope.
constexpr const char* kScopeKey = "scope";
// A checkpoint replays the passes of a run, so this rises with any change to those of auto.
constexpr const char* kVersionKey = "version of auto";
constexpr const char* kVersionOfAuto = "3";

Precision choose_precision(const LearnOptions& options, const Seeds& seeds, const GraphInfo& graph) {
  if (options.precision != Precision::kAuto) return options.precision;
  const double magnitude = std::max(std::abs(seeds.lowest()), std::abs(seeds.highest()));
  const bool plain_labels =
      seeds.task() != Task::kRegress || (moderate(magnitude) && seeds.highest() - seeds.lowest() > 0.01 * magnitude);
  const bool plain_options = options.tolerance.value_or(1) >= 1e-4 && moderate(options.mu.value_or(1));
  return plain_labels && plain_options ? usual_precision(options.method, graph) : Precision::kDouble;
}

void check_shares(const LearnOptions& options, const Seeds& seeds) {
  if (options.class_shares.empty()) return;
  if (seeds.task() == Task::kRegress) {
    throw UsageError(phrase("{} is for classes, and these labels are real values", option("class_shares")),
                     {phrase("see {}", option("task"))});
  }
  for (const auto& [name, share] : options.class_shares) {
    if (std::ranges::binary_search(seeds.classes(), name, class_before)) continue;
    const std::optional<std::string> other = find_respelled(name, seeds.classes());
    if (!other || options.class_shares.contains(*other)) break;
    throw InputError(fmt::format("the class shares have {} where the seeds have {}; spell the class one way",
                                 quote(name), quote(*other)));
  }
  for (const std::string& name : seeds.classes()) {
    if (options.class_shares.contains(name)) continue;
    throw InputError(fmt::format("the class shares lack the class {}; give a share for each class", quote(name)));
  }
  for (const auto& [name, share] : options.class_shares) {
    if (std::binary_search(seeds.classes().begin(), seeds.classes().end(), name, class_before)) continue;
    throw InputError(
        fmt::format("the class {} has a share but no seed; label a node with it, or leave it out", quote(name)));
  }
}

// The catalog keys an option by its flag.
constexpr std::string_view kKeyMark = "--";

std::string key_of(std::string_view name) {
  std::string key = std::string(kKeyMark).append(name);
  std::replace(key.begin(), key.end(), '_', '-');
  return key;
}

Phrase option_of(const std::string& key) {
  std::string name = key.substr(kKeyMark.size());
  std::replace(name.begin(), name.end(), '-', '_');
  return option(name);
}

Identity identify(const Inputs& inputs, const GraphInfo& graph) {
  Identity identity = {{"graph", std::to_string(graph.generation())},
                       {"seeds", std::to_string(inputs.seeds.fingerprint())}};
  identity["features"] = inputs.features ? std::to_string(inputs.features->fingerprint) : "";
  if (inputs.relations) identity["relations"] = std::to_string(inputs.relations->fingerprint);
  if (inputs.options.method == Method::kAuto) identity[kVersionKey] = kVersionOfAuto;
  LearnOptions options = inputs.options;
  options.task = inputs.seeds.task();
  for (const LearnOption& option : learn_options()) {
    if (option.get != nullptr) identity[key_of(option.name)] = option.get(options);
  }
  std::string& shares = identity["class shares"];
  for (const auto& [name, share] : options.class_shares) shares += fmt::format("{} ", share);
  return identity;
}

// What the caller asked for, where that is not the default.
std::map<std::string, std::string> settings_of(const LearnOptions& options, const LabelSource& labels) {
  std::map<std::string, std::string> settings = {{key_of("labels"), labels.name()}};
  for (const LearnOption& option : learn_options()) {
    if (option.get == nullptr || option.get(options) == option.get({})) continue;
    settings[key_of(option.name)] = option.get(options);
  }
  if (!options.class_shares.empty()) settings[key_of("class_shares")] = counted(options.class_shares.size(), "share");
  return settings;
}

void require_same(const Identity& saved, const Identity& now, const std::string& path) {
  Phrase differences;
  for (const auto& [key, value] : now) {
    const auto found = saved.find(key);
    const std::string before = found == saved.end() ? "" : found->second;
    if (before == value) continue;
    if (!differences.parts.empty()) differences += ", ";
    differences += key.starts_with(kKeyMark)
                       ? phrase("{} (it had {})", option_of(key), before.empty() ? "none" : before)
                       : Phrase(key);
  }
  if (differences.parts.empty()) return;
  throw InputError(Place(path),
                   phrase("the checkpoint is of another run, which differs in its {}; match it, or leave out {}",
                          differences, option("resume")));
}

bool of_another_version(Identity saved, Identity now) {
  return saved[key_of("method")] == now[key_of("method")] && saved[kVersionKey] != now[kVersionKey];
}

Checkpointing arrange_checkpoints(Store& store, const LearnOptions& options, const Identity& identity,
                                  const Context& context) {
  constexpr double kWorkPerCheckpoint = 20;  // by default, however large the state
  const bool by_default = options.checkpoint_seconds == LearnOptions().checkpoint_seconds;
  Checkpointing checkpointing{.seconds = options.checkpoint_seconds, .least_work = by_default ? kWorkPerCheckpoint : 0};
  if (std::isfinite(options.checkpoint_seconds)) {
    checkpointing.commit = [&store, name = options.name, identity](const Table& state) {
      Catalog next = store.catalog();
      next.checkpoints[name] = {identity, state};
      store.commit(std::move(next));
    };
  }
  if (!options.resume) return checkpointing;
  const auto found = store.catalog().checkpoints.find(options.name);
  if (found == store.catalog().checkpoints.end()) {
    context.note(fmt::format("there is no checkpoint for {}; starting afresh", quote(options.name)));
  } else if (of_another_version(found->second.identity, identity)) {
    context.note("the checkpoint is of another version of auto, which took other steps; starting afresh");
  } else {
    require_same(found->second.identity, identity, store.path());
    context.note("resuming from the checkpoint");
    checkpointing.resume_from = found->second.state;
  }
  return checkpointing;
}

// The features that this run uses. It says so when the store has some that it does not.
std::optional<FeatureInfo> features_for(const Store& store, const LearnOptions& options, const Seeds& seeds,
                                        const Context& context) {
  const std::optional<FeatureInfo> features = store.catalog().features_of(seeds.table());
  if (!features || options.no_features) return std::nullopt;
  if (options.method != Method::kAuto) {
    context.note(fmt::format("{} uses the edges alone, and not the store's features", name_of(options.method)),
                 {phrase("{} uses both", option("method", "auto"))});
    return std::nullopt;
  }
  if (seeds.columns() > learning::kMostClassesWithFeatures) {
    context.warn(fmt::format("features count for at most {} classes, so the edges alone are used",
                             learning::kMostClassesWithFeatures));
    return std::nullopt;
  }
  if (seeds.task() == Task::kRegress && seeds.lowest() == seeds.highest()) return std::nullopt;
  if (options.epsilon && seeds.task() == Task::kRegress) {
    context.warn(phrase("{} has no effect on values that are learned with features", option("epsilon")),
                 {phrase("{} heeds it", option("no_features"))});
  }
  return features;
}

void warn_of_one_class(const LearnOptions& options, const Seeds& seeds, const Context& context) {
  if (!seeds.one_class()) return;
  const std::string fault = "every seed has the class " + quote(seeds.classes()[0]);
  if (options.method != Method::kAuto) {
    return context.warn(fmt::format("{}, so {} gives it to every node that it reaches", fault, name_of(options.method)),
                        {phrase("{} ranks the nodes", option("method", "auto"))});
  }
  // A list of ids asks for a ranking, while labels that are all alike may be a mistake.
  context.say(seeds.classes()[0] == "positive" ? Severity::kNote : Severity::kWarning,
              {Place(),
               fault + ", so this is a ranking and not a verdict: a higher score means more like the seeds",
               {phrase("{} with {} lists the best", option("class", seeds.classes()[0]), option("first", "N"))}});
  if (options.epsilon || !options.class_shares.empty())
    context.warn(phrase("{} has no effect on a ranking", option(options.epsilon ? "epsilon" : "class_shares")));
}

void check_kept_columns(const LearnOptions& options, const Store& store, const std::optional<FeatureInfo>& features) {
  if (options.keep_columns.empty()) return;
  if (!features) throw UsageError(phrase("{} is for features, and this run uses none", option("keep_columns")));
  const FeatureSchema schema = read_feature_schema(store.database(), *features);
  for (const std::string& name : options.keep_columns) {
    if (std::ranges::count(schema.columns, name, &FeatureColumn::name) > 0) continue;
    throw InputError(Place(store.path()), "the stored features have no column " + quote(name),
                     {phrase("if ingest left it out, ingest again with {}", option("keep_columns", name))});
  }
}

Footprint footprint_in(Scope scope, const Inputs& inputs, Precision precision, const Context& context) {
  const Seeds& seeds = inputs.seeds;
  if (inputs.options.method != Method::kAuto)
    return footprint_of(inputs.options.method, seeds.task(), seeds.columns(), precision);
  return learning::footprint_of(scope,
                                {seeds.task(), seeds.columns(), seeds.count(), inputs.reads_relations(), seeds.timed()},
                                precision, context);
}

// Whether the checkpoint to resume from is of auto's wider scope. Only the leader's store has it.
bool resumes_widely(const Store& store, const LearnOptions& options, Ranks* ranks) {
  const auto found = store.catalog().checkpoints.find(options.name);
  const bool own =
      options.resume && found != store.catalog().checkpoints.end() && found->second.identity.contains(kScopeKey);
  return ranks != nullptr ? !ranks->network.broadcast(own ? "1" : "").empty() : own;
}

struct Outcome {
  std::optional<ResultInfo> result;  // only the leader has one
  bool needs_wider_scope = false;
};

template <class Real>
Outcome solve(Database& database, Engine& engine, const Inputs& inputs, Scope scope, ValueType label_type,
              LearnSummary& summary) {
  const Problem<Real> problem(engine, inputs, summary);
  const std::vector<std::string>& classes = inputs.seeds.classes();
  std::optional<learning::Learned<Real>> learned;
  if (inputs.options.method == Method::kAuto) {
    learned = learning::learn_automatically(problem, scope);
    if (!learned) return {.needs_wider_scope = true};
  } else {
    learned = {run_method(problem), Model::of_neighbours(classes, inputs.seeds.lowest(), inputs.seeds.highest())};
  }
  const Rows<Real>& x = learned->x;
  const double total_variation = problem.total_variation(x);
  summary.seed_error = summary.task == Task::kMultilabel ? 0 : problem.seed_error(problem.given, x);
  summary.total_variation = total_variation;
  if (!engine.leads()) {
    x.scan([](Node /*node*/, auto /*row*/) {});  // which hands this rank's rows to the leader
    for (const Scalars<float>& votes : learned->votes) votes.scan([](Node /*node*/, auto /*row*/) {});
    return {};
  }
  ResultInfo result = save_result(database, problem, x);
  for (std::size_t i = 0; i < learned->votes.size(); ++i) {
    ColumnWriter<float> column(database, Family::kResults);
    learned->votes[i].scan([&](Node /*node*/, std::span<const float> vote) { column.push(vote[0]); });
    result.votes.push_back({summary.evidence[i].source, column.finish()});
  }
  result.history.curves = problem.trace.curves();
  result.label_type = learned->model.label_type = label_type;
  learned->model.may_have_none = result.may_have_none;
  result.table = learned->model.table = inputs.seeds.table();
  result.as_of = learned->as_of;
  if (learned->held_out) result.held_out = learned->held_out->store(database);
  const RelationView view(&database, engine.graph(), inputs.relations, inputs.features);
  learned->model.fitted_to = summarise_columns(learned->model, view, inputs.features, database, engine.graph().nodes);
  if (learned->labels) result.known_labels = learned->labels->store(database);
  result.model = store_model(database, learned->model);
  result.origin = record_origin(database, engine.graph(), inputs.features);
  result.origin.relations = inputs.relations ? inputs.relations->fingerprint : 0;
  return {std::move(result)};
}

// What was read by all ranks, and the memory of the largest.
void add_other_ranks(LearnSummary& summary, const Ranks& ranks) {
  const std::vector<std::uint64_t> read = ranks.network.all_gather(summary.bytes_read + ranks.bytes_read);
  const std::vector<std::uint64_t> peaks = ranks.network.all_gather(summary.peak_memory);
  summary.bytes_read = std::accumulate(read.begin(), read.end(), std::uint64_t{0});
  summary.peak_memory = *std::max_element(peaks.begin(), peaks.end());
}

}  // namespace

LearnSummary learn(Store& store, LabelSource& labels, const LearnOptions& options, const Context& context, Ranks* ranks,
                   const std::function<void()>& join_nearest) {
  auto start = std::chrono::steady_clock::now();
  Database& database = store.database();
  const std::uint64_t read_before = database.bytes_read();
  validate(options);
  store.graph();  // which says so if there is none
  LabelsAt dated(labels, formats::parse_instant("at", options.at));
  const Seeds seeds(store, dated, options.task, context);
  const double label_delay = check_times(store, seeds, options, context);
  check_shares(options, seeds);
  warn_of_one_class(options, seeds, context);
  if (join_nearest && learning::nearest_rows_may_help(store, seeds, context)) {
    join_nearest();
    start = std::chrono::steady_clock::now();
  } else if (join_nearest) {
    context.note("the rows are not joined to their nearest, which would add next to nothing to these seeds",
                 {phrase("{} joins them all the same", option("neighbours", std::to_string(kUsualNeighbours)))});
  }
  const GraphInfo graph = store.graph();
  const Reach reach(store, seeds, context);
  const Precision precision = choose_precision(options, seeds, graph);
  const std::optional<FeatureInfo> features = features_for(store, options, seeds, context);
  check_kept_columns(options, store, features);
  Inputs inputs{.database = database,
                .options = options,
                .seeds = seeds,
                .reach = reach,
                .features = features,
                .made_from_features = store.catalog().neighbours.has_value() || graph.edges == 0,
                .relations = store.catalog().relations,
                .label_delay = label_delay};
  inputs.sparse = !features && !(inputs.of_tables() && options.method == Method::kAuto) &&
                  uses_sparse_rows(options.method, seeds.task(), seeds.columns(), precision);

  LearnSummary summary{.method = options.method,
                       .task = seeds.task(),
                       .seeds = seeds.count(),
                       .classes = seeds.classes().size(),
                       .unreached = graph.nodes - reach.nodes(),
                       .ranking = seeds.one_class() && options.method == Method::kAuto,
                       .table = seeds.table()};
  std::optional<ResultInfo> result;
  try {
    LearnOptions how = options;
    const auto run = [&](Scope scope) {
      Identity identity = identify(inputs, graph);
      if (scope == Scope::kEverything) identity[kScopeKey] = "everything";
      Engine engine(database, graph, footprint_in(scope, inputs, precision, context), context,
                    arrange_checkpoints(store, how, identity, context), ranks);
      return precision == Precision::kDouble
                 ? solve<double>(database, engine, inputs, scope, labels.label_type(), summary)
                 : solve<float>(database, engine, inputs, scope, labels.label_type(), summary);
    };
    const bool wide = options.method == Method::kAuto && (resumes_widely(store, options, ranks) ||
                                                          learning::first_scope(inputs, graph) == Scope::kEverything);
    Outcome outcome = run(wide ? Scope::kEverything : Scope::kDiffusion);
    if (outcome.needs_wider_scope) {
      how.resume = false;
      summary.iterations = 0;  // so that a resumed run counts as an unbroken one does
      summary.stopped = Stopped::kConverged;
      outcome = run(Scope::kEverything);
    }
    result = std::move(outcome.result);
  } catch (const Interrupted&) {
    summary.stopped = Stopped::kInterrupted;
  }
  summary.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  summary.bytes_read = database.bytes_read() - read_before;
  summary.peak_memory = peak_resident_bytes();
  if (ranks != nullptr) add_other_ranks(summary, *ranks);
  if (!result) return summary;
  if (summary.seeds == graph.nodes && !seeds.timed()) {
    context.warn("every node has a label already, so there was nothing to learn",
                 {"to try tvgraph, learn from a few of them, and evaluate on all"});
  }

  result->summary = to_json(summary);
  result->history.settings = settings_of(options, labels);
  Catalog next = store.catalog();
  next.results[options.name] = std::move(*result);
  next.checkpoints.erase(options.name);
  store.commit(std::move(next));
  return summary;
}

}  // namespace tvgraph
