#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <thread>

#include "tests/support/scratch.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph {
namespace {

using testing::Scratch;

// Two triangles with a weak bridge, an edge apart, and a lone node.
void two_groups(EdgeWriter& writer) {
  for (const std::string ends : {"ab", "bc", "ac", "de", "ef", "df", "xy"})
    writer.add_edge(ends.substr(0, 1), ends.substr(1));
  writer.add_edge("c", "d", 0.1);
  writer.add_node("lone");
}

void two_seeds(LabelWriter& writer) {
  writer.add_label("a", "left");
  writer.add_label("f", "right");
  writer.add_label("b", "");
}

NodeLabel row_of(Result& result, std::string_view id) { return result.find(id).value_or(NodeLabel{"none"}); }

std::string labels_of(Result result) {
  std::string all;
  for (const char* id : {"a", "b", "c", "d", "e", "f"}) all += row_of(result, id).label + ' ';
  return all;
}

constexpr const char* kSplit = "left left left right right right ";

template <class Failure, class Work>
std::string message_of(const Work& work) {
  try {
    work();
  } catch (const Failure& failure) {
    return failure.what();
  }
  return "nothing was thrown";
}

TEST(Library, AnOpenStoreSeesTheNextCommitAndAnotherStoreInItsPlace) {
  const Scratch scratch;
  const auto make = [&](const std::string& first, const std::string& second) {
    GraphStore writer(scratch.path("g.db"));
    if (!std::filesystem::exists(scratch.path("g.db"))) writer.ingest(two_groups);
    writer.learn([&](LabelWriter& labels) {
      labels.add_label("a", first);
      labels.add_label("f", second);
    });
  };
  const GraphStore reader(scratch.path("g.db"));
  const auto predicted = [&] {
    PredictOptions options;
    options.edges = [](EdgeWriter& writer) { writer.add_edge("new", "b"); };
    RowStream rows = reader.predict(options);
    EXPECT_EQ(rows.next(2), 1);
    return std::string(rows.columns()[1].text(0));
  };
  make("x", "y");
  EXPECT_EQ(predicted(), "x");
  Result earlier = reader.result();
  make("y", "x");
  EXPECT_EQ(predicted(), "y");
  std::filesystem::remove_all(scratch.path("g.db"));
  EXPECT_THROW(predicted(), StoreError);
  make("z", "x");
  EXPECT_EQ(predicted(), "z");
  EXPECT_EQ(labels_of(std::move(earlier)), "x x x y y y ");
}

TEST(Library, DoesTheWholeJobOnAStoreThatLasts) {
  const Scratch scratch;
  GraphStore store(scratch.path("g.db"));
  const IngestSummary ingested = store.ingest(two_groups);
  EXPECT_EQ(ingested.nodes, 9);
  EXPECT_EQ(ingested.edges, 8);
  EXPECT_EQ(store.learn(two_seeds).unreached, 3);

  Result result = GraphStore(scratch.path("g.db")).result();
  EXPECT_EQ(result.task(), Task::kClassify);
  EXPECT_EQ(row_of(result, "a").status, Status::kSeed);
  EXPECT_EQ(row_of(result, "a").confidence, 1);
  EXPECT_EQ(row_of(result, "b").status, Status::kLearned);
  const NodeLabel lone = row_of(result, "lone");
  EXPECT_TRUE(lone.node == "lone" && lone.status == Status::kUnreached && lone.label.empty() && !lone.confidence);
  EXPECT_FALSE(result.find("nobody"));
  EXPECT_FALSE(result.find(""));
  EXPECT_THROW(result.at(9), UsageError);
  for (std::uint64_t i = 0; i < result.node_count(); ++i) EXPECT_EQ(result.at(i).node, store.graph().id(i));
  EXPECT_EQ(labels_of(std::move(result)), kSplit);
}

TEST(Library, ReadsFiles) {
  const Scratch scratch;
  GraphStore store;
  store.ingest_file(scratch.write("e.csv", "from;to\na;b\nb;c\nc;a\nd;e\ne;f\nf;d\nc;d\n"));
  store.learn_from_file(scratch.write("l.csv", "node,label\na,left\nf,right\n"));
  EXPECT_EQ(labels_of(store.result()), kSplit);
  EXPECT_THROW(store.learn_from_file(scratch.path("absent.csv")), InputError);
}

TEST(Library, RegressesToTheHarmonicValuesOfAPath) {
  GraphStore store;
  store.ingest([](EdgeWriter& writer) {
    for (int i = 0; i < 4; ++i) writer.add_edge(std::to_string(i), std::to_string(i + 1));
  });
  const auto ends = [](LabelWriter& writer) {
    writer.add_value("0", 0.5);
    writer.add_value("2", std::nan(""));
    writer.add_value("4", 4.5);
  };
  EXPECT_EQ(store.learn(ends, {.method = Method::kLp, .iterations = 200}).task, Task::kRegress);
  Result result = store.result();
  for (int i = 0; i <= 4; ++i) EXPECT_NEAR(row_of(result, std::to_string(i)).value.value_or(-1), i + 0.5, 1e-4);
}

TEST(Library, KeepsATemporaryStoreOnlyWhileItIsRead) {
  const Scratch scratch;
  {
    std::optional<GraphStore> store(std::in_place);
    store->set_resources({.temp_dir = scratch.root()});
    EXPECT_THROW(store->learn(two_seeds), StoreError);
    store->ingest(two_groups);
    store->learn(two_seeds);
    Result result = store->result();
    store.reset();
    EXPECT_FALSE(std::filesystem::is_empty(scratch.root()));
    EXPECT_EQ(labels_of(std::move(result)), kSplit);
  }
  EXPECT_TRUE(std::filesystem::is_empty(scratch.root()));
}

TEST(Library, ShowsAResultAsItWasWhenOpened) {
  GraphStore store;
  store.ingest(two_groups);
  store.learn(two_seeds);
  Result before = store.result();
  store.ingest([](EdgeWriter& writer) { writer.add_edge("a", "late"); }, {.existing = Existing::kAppend});
  Result after = store.result();
  EXPECT_TRUE(after.stale());
  EXPECT_EQ(row_of(after, "late").status, Status::kNew);
  store.ingest(two_groups, {.existing = Existing::kReplace});
  EXPECT_FALSE(before.stale() || before.find("late"));
  EXPECT_EQ(labels_of(std::move(before)), kSplit);
}

TEST(Library, PassesOnWhatACallerThrowsAndKeepsTheOldGraph) {
  GraphStore store;
  store.ingest(two_groups);
  const auto broken = [](EdgeWriter& writer) {
    writer.add_edge("p", "q");
    throw std::domain_error("mine");
  };
  EXPECT_THROW(store.ingest(broken, {.existing = Existing::kReplace}), std::domain_error);
  EXPECT_EQ(store.graph().node_count(), 9);
}

TEST(Library, NamesOptionsWithoutTheCommandLinesFlags) {
  GraphStore store;
  EXPECT_EQ(message_of<InputError>([&] { store.ingest([](EdgeWriter& w) { w.add_edge("(x --mu)", "b", -1); }); }),
            "the edge from \"(x --mu)\" to \"b\": weight -1 is negative; weights are similarities");
  EXPECT_EQ(message_of<UsageError>([&] { store.set_resources({.memory = 1024}); }),
            "memory must be at least 128M, not 1.0 KiB");
  store.ingest(two_groups);
  EXPECT_EQ(message_of<UsageError>([&] { store.learn(two_seeds, {.method = Method::kLp, .consensus_rounds = 2}); }),
            "consensus_rounds is of no use to the method lp; leave it out, or use method message-passing");
  EXPECT_THROW(GraphStore(""), UsageError);
}

TEST(Library, StopsWhenCancelledAndResumes) {
  struct Impatient : testing::Recorder {
    void progress(const Progress& now) override { seen = seen || now.unit == "iterations"; }
    bool cancelled() override { return seen && armed; }
    bool seen = false;
    bool armed = true;
  } monitor;
  const Scratch scratch;
  GraphStore store(scratch.path("g.db"));
  store.set_monitor(&monitor);
  store.ingest(two_groups);
  EXPECT_THROW(store.learn(two_seeds, {.method = Method::kLp, .iterations = 300}), Interrupted);
  EXPECT_THROW(store.result(), Error);
  monitor.armed = false;
  store.learn(two_seeds, {.method = Method::kLp, .iterations = 300, .resume = true});
  EXPECT_NE(std::find(monitor.notes.begin(), monitor.notes.end(), "resuming from the checkpoint"), monitor.notes.end());
  EXPECT_EQ(labels_of(store.result()), kSplit);
}

TEST(Library, CallsSourcesOnTheCallersThread) {
  const std::thread::id caller = std::this_thread::get_id();
  GraphStore store;
  store.ingest([&](EdgeWriter& writer) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    two_groups(writer);
  });
  store.learn([&](LabelWriter& writer) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    two_seeds(writer);
  });
}

}  // namespace
}  // namespace tvgraph
