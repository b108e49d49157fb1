// Names all of the release's C++ interface, as C++17, against today's headers. tests/plugin has how it behaves.
#include <tvgraph/tvgraph.h>

#include <type_traits>

namespace {

using namespace tvgraph;

template <class... Errors>
constexpr bool kAreErrors = (... && (std::is_base_of_v<Error, Errors> && std::is_constructible_v<Errors, std::string> &&
                                     std::is_constructible_v<Errors, const char*>));
static_assert(kAreErrors<UsageError, InputError, StoreError> && std::is_base_of_v<std::runtime_error, Error>);
static_assert(std::is_base_of_v<Error, Interrupted> && std::is_default_constructible_v<Interrupted>);

template <class Enum>
constexpr bool in_order(std::initializer_list<Enum> all) {
  int next = 0;
  for (const Enum each : all) {
    if (static_cast<int>(each) != next++) return false;
  }
  return true;
}
static_assert(in_order({Io::kAuto, Io::kDirect, Io::kBuffered}));
static_assert(in_order({Duplicates::kMax, Duplicates::kSum, Duplicates::kMin, Duplicates::kMean}));
static_assert(in_order({Existing::kRefuse, Existing::kAppend, Existing::kReplace}));
static_assert(in_order({Task::kAuto, Task::kClassify, Task::kRegress}));
static_assert(in_order({Method::kAuto, Method::kTv, Method::kNesterov, Method::kNesterovAccelerated,
                        Method::kMessagePassing, Method::kLp, Method::kPoissonTv}));
static_assert(in_order({Precision::kAuto, Precision::kSingle, Precision::kDouble}));
static_assert(in_order({Stopped::kConverged, Stopped::kIterationLimit, Stopped::kInterrupted}));
static_assert(in_order({Status::kUnreached, Status::kLearned, Status::kSeed, Status::kNew}));

template <class... T>
void use(const T&... /*all*/) {}

struct Listener : Monitor {
  void progress(const Progress& now) override { use(now.stage, now.unit, now.done, now.total); }
  void note(std::string_view /*message*/) override { ++notes; }
  void warn(std::string_view /*message*/) override { ++warnings; }
  bool cancelled() override { return false; }

  int notes = 0;
  int warnings = 0;
};

}  // namespace

int main() {
  // An overload would make these ambiguous.
  use(&GraphStore::ingest, &GraphStore::ingest_file, &GraphStore::learn, &GraphStore::learn_from_file, &version);
  Listener listener;
  GraphStore store;
  store.set_resources(Resources{1 << 28, 1, "", Io::kBuffered});
  store.set_monitor(&listener);
  const IngestSummary i = store.ingest(
      [](EdgeWriter& edges) {
        edges.add_edge("a", "b");
        edges.add_edge("b", "c", 2);
        edges.add_node("d");
      },
      IngestOptions{Duplicates::kSum, Existing::kReplace});
  use(i.nodes, i.edges, i.components, i.self_loops, i.zero_weights, i.duplicates, i.weighted, i.seconds);

  const LearnOptions o;
  use(o.name, o.task, o.method, o.epsilon, o.lambda, o.tolerance, o.iterations, o.mu, o.kappa, o.consensus_rounds,
      o.class_shares, o.precision, o.resume, o.fresh, o.checkpoint_seconds);
  const LearnSummary s = store.learn(
      [](LabelWriter& labels) {
        labels.add_label("a", "1");
        labels.add_value("stranger", 2);
      },
      o);
  use(s.method, s.task, s.seeds, s.classes, s.unreached, s.iterations, s.stopped, s.total_variation, s.seed_error,
      s.objective, s.lower_bound, s.choice, s.estimated_accuracy, s.estimated_r2, s.contradicted, s.seconds,
      s.bytes_read, s.peak_memory);

  Result result = store.result("default");
  const auto [node, status, label, confidence, value] = result.find("c").value_or(result.at(0));
  use(node, confidence, value, result.task(), result.stale(), result.summary_json(), result.edge_count());
  const StoredGraph graph = store.graph();
  const StoredGraph::Neighbour first = graph.neighbour(graph.find("c").value_or(0), 0);
  use(graph.node_count(), graph.edge_count(), graph.neighbour_count(0));

  const bool right = result.node_count() == 4 && status == Status::kLearned && label == "1" &&
                     graph.id(first.node) == "b" && first.weight == 2 && listener.notes > 0 && listener.warnings > 0;
  return right ? 0 : 1;
}
