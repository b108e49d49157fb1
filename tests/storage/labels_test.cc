#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "storage/store/dictionary.h"
#include "storage/store/label_match.h"
#include "storage/store/result_table.h"
#include "tests/storage/faulty_disk.h"
#include "tests/storage/model.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

// A path of nodes n0, n1, ..., which are numbered so, and fill many blocks of each dictionary.
class OnAPath : public ::testing::Test {
 protected:
  static constexpr Node kNodes = 6000;
  using Matched = std::vector<std::pair<Node, std::string>>;

  OnAPath() {
    EdgeList edges(path_of(kNodes));
    ingest(store, edges, {}, Context({}));
  }

  static std::string id(std::uint64_t node) { return "n" + std::to_string(node); }

  Matched match(const LabelList::Rows& rows) {
    LabelList labels(rows);
    Matched matched;
    summary = match_labels(store, labels, Context({.workspace = 8 * kKiB}, &monitor), [&](const MatchedLabel& row) {
      EXPECT_EQ(rows.at(row.line - 1).first, id(row.node));
      matched.emplace_back(row.node, row.label);
    });
    return matched;
  }

  Scratch scratch;
  Recorder monitor;
  Store store{scratch.path("db"), Access::kCreate, without_syncs()};
  LabelMatch summary;
};

using Dictionaries = OnAPath;
using LabelMatching = OnAPath;
using ResultTable = OnAPath;

TEST_F(Dictionaries, AnswerInAnyOrderAndKnowWhatIsAbsent) {
  Dictionary dictionary(store.database(), store.graph());
  std::mt19937 random(1);
  for (int i = 0; i < 1000; ++i) {
    const Node node = random() % kNodes;
    ASSERT_EQ(dictionary.number(id(node)), node);
    ASSERT_EQ(dictionary.id(node), id(node));
    for (const std::string& absent : {id(node) + '\0', id(kNodes + node), std::string(i % 2, 'a'), std::string("z")}) {
      ASSERT_EQ(dictionary.number(absent), std::nullopt);
    }
  }
}

TEST_F(Dictionaries, ListEveryIdOnceInOrder) {
  std::map<std::string, Node> expected;
  for (Node node = 0; node < kNodes; ++node) expected[id(node)] = node;
  std::vector<std::pair<const std::string, Node>> listed;
  Dictionary(store.database(), store.graph()).for_each([&](auto text, Node node) { listed.emplace_back(text, node); });
  EXPECT_TRUE(listed == std::vector(expected.begin(), expected.end()));
}

TEST_F(LabelMatching, GivesEachKnownNodeOnceByRisingNumber) {
  std::mt19937 random(2);
  LabelList::Rows rows;
  std::map<Node, std::string> expected;
  std::set<Node> missing;
  for (int i = 0; i < 5000; ++i) {
    const Node node = random() % (kNodes + 500);
    rows.emplace_back(id(node), i % 9 == 0 ? "" : "class " + std::to_string(node % 13));
    if (rows.back().second.empty()) continue;
    if (node < kNodes) expected[node] = rows.back().second;
    if (node >= kNodes) missing.insert(node);
  }
  EXPECT_EQ(match(rows), Matched(expected.begin(), expected.end()));
  EXPECT_EQ(summary.matched, expected.size());
  ASSERT_EQ(monitor.warnings.size(), 1U);
  EXPECT_TRUE(monitor.warnings[0].starts_with("labels: " + std::to_string(missing.size()) + " labelled nodes are not"));
}

TEST_F(LabelMatching, NamesBothLinesOfAConflict) {
  EXPECT_TRUE(throws<InputError>(R"(labels:4: node "n1" is labelled "b" here and "a" on line 2)", [&] {
    match({{"n0", "b"}, {"n1", "a"}, {"n1", "a"}, {"n1", "b"}});
  }));
}

TEST_F(LabelMatching, LeavesOneNumberInTwoSpellingsToTheCaller) {
  EXPECT_EQ(match({{"n1", "1"}, {"n1", "1.0"}}), (Matched{{1, "1"}}));
  EXPECT_TRUE(summary.respelled.value().text().starts_with("labels:2:"));
}

TEST_F(LabelMatching, SaysWhyNoSeedIsLeft) {
  EXPECT_TRUE(throws<InputError>("no node has a label", [&] { match({{"n1", ""}}); }));
  EXPECT_TRUE(throws<InputError>(R"(of 2, the first is "z" on line 1)", [&] { match({{"z", "a"}, {"b", "a"}}); }));
  EXPECT_TRUE(throws<InputError>(R"(has "n7" where the labels have "N7.0")", [&] { match({{"N7.0", "a"}}); }));
}

TEST_F(LabelMatching, RefusesIdsAndLabelsPastTheirLimits) {
  EXPECT_EQ(match({{"n1", std::string(kLongestLabel, 'x')}}).size(), 1U);
  EXPECT_TRUE(throws<InputError>("labels:1: label", [&] { match({{"n1", std::string(kLongestLabel + 1, 'x')}}); }));
  EXPECT_TRUE(throws<InputError>("labels:1: node id", [&] { match({{std::string(kLongestId + 1, 'x'), "a"}}); }));
  EXPECT_TRUE(throws<InputError>("is empty", [&] { match({{"", "a"}}); }));
}

TEST_F(ResultTable, GivesRowsBackInAnyOrderAndCallsLaterNodesNew) {
  for (const std::size_t count : {0, 1, 40}) {
    std::vector<std::string> classes;
    while (classes.size() < count) classes.push_back(id(classes.size()));
    const auto scores = [&](Node node) { return std::vector<float>(count, 1.0F / static_cast<float>(node + 1)); };
    ResultWriter writer(store.database(), classes);
    constexpr Node kRows = 8000;
    for (Node node = 0; node < kRows; ++node) {
      writer.push({static_cast<NodeStatus>(node % 4), node / 3.0, static_cast<std::uint16_t>(node % 40), scores(node)});
    }
    ResultReader reader(store.database(), writer.finish());
    EXPECT_EQ(reader.classes(), classes);
    for (Node i = 0; i < kRows; i += 7) {
      const Node node = i % 2 == 0 ? i : kRows - i;
      const ResultRow row = reader.row(node);
      ASSERT_EQ(row.status, static_cast<NodeStatus>(node % 4));
      ASSERT_EQ(count == 0 ? row.value : row.label, count == 0 ? node / 3.0 : node % 40);
      ASSERT_EQ(std::vector(row.scores.begin(), row.scores.end()), scores(node));
    }
    EXPECT_EQ(reader.row(kRows).status, NodeStatus::kNew);
  }
}

}  // namespace
}  // namespace tvgraph::testing
