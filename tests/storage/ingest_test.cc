#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "storage/store/check.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/graph_reader.h"
#include "tests/storage/faulty_disk.h"
#include "tests/storage/model.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

constexpr Geometry kShrunken = {.band_nodes = 16, .least_stripe_arcs = 24, .block_bytes = 64, .chunk_arcs = 21};

std::string id_of(std::uint64_t node, int style) {
  std::string digits = std::to_string(node);
  switch (style) {
    case 0:
      return digits;
    case 1:  // numbers that are equal only as numbers, and some past 64 bits
      return std::string(node % 3 * 10, '0') + std::to_string(node / 3);
    case 2:
      return "https://example.org/people/" + digits;
    default:  // around the eight bytes that make a key, with bytes that are zero or high, and the longest id
      if (node % 97 == 0) return std::string(kLongestId - digits.size(), 'x') + digits;
      return std::to_string(node / 16) + std::string(node % 8, node % 16 < 8 ? '\0' : '\xFF') +
             (node % 16 == 8 ? "-" : "");
  }
}

// Ids are drawn below `nodes`, and the other members take their turns with the seed.
std::vector<Entry> random_entries(std::uint64_t seed, std::uint64_t nodes, int id_style) {
  std::mt19937_64 random(seed);
  const bool hubs = random() % 2 == 0;
  const std::uint64_t weighted_share = random() % 3;  // none, a few, all
  std::vector<Entry> entries;
  for (std::uint64_t left = nodes / 3 + random() % (2 * nodes); left > 0; --left) {
    Entry entry{id_of(random() % (hubs && left % 3 > 0 ? 3 : nodes), id_style), id_of(random() % nodes, id_style)};
    const std::uint64_t oddity = random() % 20;
    if (oddity == 0) entry.target.clear();
    if (oddity == 1) entry.target = entry.source;
    if (oddity >= 3 && oddity < 8 && !entries.empty()) {
      entry = entries[random() % entries.size()];
      if (oddity % 2 == 0 && !entry.target.empty()) std::swap(entry.source, entry.target);
    }
    if (weighted_share == 2 || (weighted_share == 1 && random() % 50 == 0)) {
      entry.weight = static_cast<double>(1 + random() % 1000) / 70;
    }
    if (oddity == 2) entry.weight = 0;
    entries.push_back(entry);
  }
  entries.push_back({id_of(0, id_style), id_of(1, id_style)});
  return entries;
}

std::uint64_t edges_of(const PlainGraph& graph) {
  std::uint64_t arcs = 0;
  for (const auto& [node, neighbours] : graph) arcs += neighbours.size();
  return arcs / 2;
}

void expect_holds(const Store& store, const PlainGraph& expected) {
  ASSERT_TRUE(stored_graph(store) == expected);
  const GraphInfo& info = store.graph();
  Dictionary dictionary(store.database(), info);
  ColumnReader<double> degrees(store.database(), info.degrees);
  ColumnReader<std::uint32_t> counts(store.database(), info.neighbours);
  ColumnReader<Node> component(store.database(), info.component);
  std::vector<std::set<std::string>> members(info.components);
  GraphInfo measured{.min_weight = 1e300, .max_weight = 0};
  for (Node node = 0; node < info.nodes; ++node) {
    const std::string id(dictionary.id(node));
    double degree = 0;
    for (const auto& [neighbour, weight] : expected.at(id)) {
      degree += weight;
      measured.min_weight = std::min<double>(measured.min_weight, weight);
      measured.max_weight = std::max<double>(measured.max_weight, weight);
    }
    EXPECT_NEAR(degrees[node], degree, 1e-12 * degree);
    EXPECT_EQ(counts[node], expected.at(id).size());
    measured.total_degree += degree;
    measured.max_degree = std::max(measured.max_degree, degree);
    measured.max_neighbours = std::max(measured.max_neighbours, expected.at(id).size());
    members.at(component[node]).insert(id);
  }
  EXPECT_TRUE(std::set(members.begin(), members.end()) == components_of(expected));
  EXPECT_EQ(info.edges, edges_of(expected));
  EXPECT_EQ(info.min_weight, measured.min_weight);
  EXPECT_EQ(info.max_weight, measured.max_weight);
  EXPECT_EQ(info.max_neighbours, measured.max_neighbours);
  EXPECT_NEAR(info.max_degree, measured.max_degree, 1e-12 * measured.max_degree);
  EXPECT_NEAR(info.total_degree, measured.total_degree, 1e-12 * measured.total_degree);
  check_store(store, Context({}));
}

std::vector<std::string> ids_by_number(const Store& store) {
  Dictionary dictionary(store.database(), store.graph());
  std::vector<std::string> ids(store.graph().nodes);
  for (Node node = 0; node < ids.size(); ++node) ids[node] = dictionary.id(node);
  return ids;
}

class Ingest : public ::testing::Test {
 protected:
  IngestSummary add(const std::vector<Entry>& entries, const IngestOptions& options = {.existing = Existing::kReplace},
                    const Context::Limits& limits = {}, const Geometry& geometry = {}) {
    EdgeList edges(entries);
    return ingest(store, edges, options, Context(limits, &monitor), geometry);
  }

  struct Stopper : Recorder {
    bool cancelled() override { return polls_left-- == 0; }
    long polls_left = -1;
  };

  Scratch scratch;
  Stopper monitor;
  Store store{scratch.path("db"), Access::kCreate, without_syncs()};
};

TEST_F(Ingest, AgreesWithAPlainMapThroughAppendsAndReplacements) {
  const std::array<std::size_t, 3> workspaces = {kKiB, 24 * kKiB, 64 * kMiB};
  PlainGraph expected;
  for (std::uint64_t round = 0; round < 60; ++round) {
    SCOPED_TRACE(round);
    std::mt19937_64 random(round);
    const bool append = round % 3 > 0;
    const IngestOptions options{static_cast<Duplicates>(random() % 4), append ? Existing::kAppend : Existing::kReplace};
    const std::vector<Entry> entries = random_entries(round, 3 + random() % 400, static_cast<int>(round / 3 % 4));
    const std::vector<std::string> ids_before = append ? ids_by_number(store) : std::vector<std::string>();
    if (!append) expected.clear();
    const std::uint64_t edges_before = edges_of(expected);
    expected = add_entries(expected, entries, options.duplicates);

    const IngestSummary summary =
        add(entries, options, {.workspace = workspaces[random() % 3]}, random() % 4 > 0 ? kShrunken : Geometry{});
    ASSERT_NO_FATAL_FAILURE(expect_holds(store, expected));
    const std::vector<std::string> ids = ids_by_number(store);
    EXPECT_TRUE(std::equal(ids_before.begin(), ids_before.end(), ids.begin())) << "an old node has a new number";

    IngestSummary counted{.duplicates = edges_before - edges_of(expected)};
    for (const Entry& entry : entries) {
      if (entry.target.empty()) continue;
      ++(entry.source == entry.target ? counted.self_loops
                                      : (entry.weight == 0 ? counted.zero_weights : counted.duplicates));
    }
    EXPECT_EQ(summary.nodes, expected.size());
    EXPECT_EQ(summary.edges, edges_of(expected));
    EXPECT_EQ(summary.self_loops, counted.self_loops);
    EXPECT_EQ(summary.zero_weights, counted.zero_weights);
    EXPECT_EQ(summary.duplicates, counted.duplicates);
  }
}

// Repeats, new nodes, lone nodes and joined components all come among these.
TEST_F(Ingest, SplicesSmallAppendsAndSortsAgainWhenTheyHaveAddedUp) {
  constexpr Geometry kGeometry = {.band_nodes = 64, .least_stripe_arcs = 400, .block_bytes = 256, .chunk_arcs = 100};
  for (int rule = 0; rule < 4; ++rule) {
    std::vector<Entry> entries = random_entries(rule, 400, rule);
    for (std::uint64_t i = 0; i < 2500; ++i) entries.push_back({id_of(i % 97, rule), id_of(i * i % 151, rule)});
    PlainGraph expected = add_entries({}, entries);
    add(entries, {.existing = Existing::kReplace}, {}, kGeometry);
    int spliced = 0;
    int sorted = 0;
    for (std::uint64_t round = 0; round < 10; ++round) {
      SCOPED_TRACE(::testing::Message() << rule << ", " << round);
      std::vector<Entry> more = random_entries(100 + round, 450 + 10 * round, rule);
      more.resize(5);
      more.push_back(entries[entries.size() - 1 - 31 * round]);
      more.back().weight = 0.75 * static_cast<double>(1 + round % 2);
      const std::vector<std::string> ids_before = ids_by_number(store);
      expected = add_entries(expected, more, static_cast<Duplicates>(rule));
      add(more, {static_cast<Duplicates>(rule), Existing::kAppend}, {.workspace = round % 2 == 0 ? kKiB : 64 * kMiB},
          kGeometry);
      ASSERT_NO_FATAL_FAILURE(expect_holds(store, expected));
      EXPECT_TRUE(std::equal(ids_before.begin(), ids_before.end(), ids_by_number(store).begin()));
      ++(store.graph().disorder > 0 ? spliced : sorted);
    }
    EXPECT_GT(spliced, sorted);
    EXPECT_GT(sorted, 0);
  }
}

TEST_F(Ingest, NumbersNodesAlikeInAnyMemoryAndOnAnyThreads) {
  for (int seed = 0; seed < 4; ++seed) {
    const std::vector<Entry> entries = random_entries(seed, 500, seed);
    add(entries);
    const std::vector<std::string> roomy = ids_by_number(store);
    add(entries, {.existing = Existing::kReplace}, {.workspace = 4 * kKiB, .threads = 2});
    EXPECT_TRUE(ids_by_number(store) == roomy) << seed;
  }
}

TEST_F(Ingest, NumbersHubsFirstAndLeavesAMeshInItsOrder) {
  std::vector<Entry> entries = path_of(30);
  add(entries);
  for (Node node = 0; node < 30; ++node) EXPECT_EQ(ids_by_number(store)[node], "n" + std::to_string(node));

  for (int leaf = 0; leaf < 300; ++leaf) entries.push_back({std::to_string(leaf), leaf % 3 == 0 ? "small" : "large"});
  add(entries);
  const std::vector<std::string> ids = ids_by_number(store);
  EXPECT_EQ(std::vector(ids.begin(), ids.begin() + 4), (std::vector<std::string>{"large", "small", "n1", "n2"}));
}

// Links that leave a window of nodes, and come back to it, are the hard case for components.
TEST_F(Ingest, FindsComponentsThatWindThroughManyWindows) {
  for (const std::size_t strands : {1, 7, 150}) {
    std::vector<std::string> ids(600);
    std::vector<Entry> entries(ids.size());
    for (std::size_t node = 0; node < ids.size(); ++node) entries[node].source = ids[node] = std::to_string(node);
    std::shuffle(ids.begin(), ids.end(), std::mt19937_64(strands));
    for (std::size_t i = strands; i < ids.size(); ++i) entries.push_back({ids[i - strands], ids[i]});
    EXPECT_EQ(add(entries, {.existing = Existing::kReplace}, {.workspace = 512}, kShrunken).components, strands);
    expect_holds(store, add_entries({}, entries));
  }
}

TEST_F(Ingest, HoldsAHubWhoseRowCrossesRealBands) {
  constexpr int kLeaves = 66000;
  std::vector<Entry> entries;
  PlainGraph expected;
  for (int leaf = 0; leaf < kLeaves; ++leaf) {
    const Entry& entry = entries.emplace_back(Entry{"hub", std::to_string(leaf), leaf > 60000 ? 0.5 : 1});
    expected["hub"][entry.target] = expected[entry.target]["hub"] = static_cast<float>(entry.weight);
  }
  add(entries, {}, {.workspace = 2 * kMiB, .threads = 2});
  EXPECT_TRUE(stored_graph(store) == expected);
  EXPECT_EQ(store.graph().components, 1U);
  check_store(store, Context({}));
}

TEST_F(Ingest, FillsEveryGroupOfLongerPiecesAndOrdersLoneArcsByColumn) {
  std::mt19937 random(1);
  std::vector<Entry> entries(3000);
  for (Entry& entry : entries)
    entry = {std::to_string(random() % (1 + random() % 1000)), std::to_string(random() % 1000)};
  add(entries, {}, {}, {.band_nodes = 256});
  const GraphReader graph(store.database(), store.graph());
  std::size_t long_runs = 0;
  std::size_t ordered_runs = 0;
  for (std::size_t i = 0; i < graph.layout().blocks.size(); ++i) {
    const Blob blob = graph.block(i);
    for (std::string_view block = blob.bytes(); !block.empty();) {
      const tvgraph::Run run = take_run(block);
      if (run.length > 1) {
        ++long_runs;
        EXPECT_EQ(run.pieces % kGroupPieces, 0);
      } else if (run.pieces >= 16) {
        ++ordered_runs;
        std::vector<int> lines(run.pieces);
        for (std::size_t p = 0; p < lines.size(); ++p) lines[p] = run.group(p / 8 * 8).column(p % 8, 0) / 16;
        EXPECT_TRUE(std::ranges::is_sorted(lines));
      }
    }
  }
  EXPECT_GT(long_runs, 10);
  EXPECT_GT(ordered_runs, 10);
}

// Two stripes of 31 rows would leave 2 of each band over.
TEST_F(Ingest, EndsNoBandWithASliverOfAStripe) {
  add(path_of(128), {}, {}, {.band_nodes = 64, .least_stripe_arcs = 61});
  const GraphReader graph(store.database(), store.graph());
  std::vector<Node> rows;
  for (const Stripe& stripe : graph.layout().stripes) rows.push_back(stripe.rows);
  EXPECT_EQ(rows, (std::vector<Node>{31, 33, 31, 33}));
}

TEST_F(Ingest, CombinesRepeatsInEitherDirectionByTheRule) {
  const std::map<Duplicates, float> expected = {
      {Duplicates::kMax, 6}, {Duplicates::kMin, 1}, {Duplicates::kSum, 9}, {Duplicates::kMean, 3}};
  for (const auto& [rule, weight] : expected) {
    add({{"a", "b", 2}, {"b", "a", 6}, {"a", "b", 0}, {"a", "b", 1}}, {rule, Existing::kReplace});
    EXPECT_EQ(stored_graph(store), (PlainGraph{{"a", {{"b", weight}}}, {"b", {{"a", weight}}}}));
  }
}

TEST_F(Ingest, KeepsAnEdgeTooLightForAFloatAndSaysSo) {
  add({{"a", "b", 1e-60}, {"b", "c", 1}});
  EXPECT_EQ(stored_graph(store)["a"]["b"], std::numeric_limits<float>::min());
  ASSERT_EQ(monitor.warnings.size(), 1U);
  EXPECT_TRUE(monitor.warnings[0].starts_with("1 weight raised"));
}

TEST_F(Ingest, LeavesTheOldGraphWhenItRefusesANewOne) {
  add(path_of(5));
  EXPECT_TRUE(throws<InputError>("--append or --replace", [&] { add(path_of(9), {}); }));
  EXPECT_TRUE(throws<InputError>("no edges;", [&] { add({}); }));
  EXPECT_TRUE(throws<InputError>("no edges;", [&] { add({}, {.existing = Existing::kAppend}); }));
  EXPECT_TRUE(throws<InputError>("but self-loops", [&] { add({{"a", "a"}, {"a", "b", 0}}); }));
  EXPECT_TRUE(throws<InputError>("add up to a weight over the limit", [&] {
    add({{"a", "b", 3e38}, {"b", "a", 3e38}}, {Duplicates::kSum, Existing::kReplace});
  }));
  expect_holds(Store(store.path(), Access::kRead), add_entries({}, path_of(5)));
}

TEST_F(Ingest, AppendsNodesThatHaveNoEdge) {
  add(path_of(3));
  EXPECT_EQ(add({{"lone", ""}}, {.existing = Existing::kAppend}).components, 2U);
  expect_holds(store, add_entries(add_entries({}, path_of(3)), {{"lone", ""}}));
}

TEST_F(Ingest, LeavesTheOldGraphAndNoStagedFileWheneverItIsCancelled) {
  add(path_of(5));
  const std::string before = stored_contents(store);
  long polls = 0;
  for (;; ++polls) {
    monitor.polls_left = polls;
    if (!throws<Interrupted>("", [&] { add(path_of(40), {.existing = Existing::kAppend}, {}, kShrunken); })) break;
    ASSERT_EQ(stored_contents(Store(store.path(), Access::kRead)), before) << polls;
    ASSERT_TRUE(std::filesystem::is_empty(store.database().directory().staging())) << polls;
  }
  EXPECT_GT(polls, 10);
  expect_holds(store, add_entries({}, path_of(40)));
}

}  // namespace
}  // namespace tvgraph::testing
