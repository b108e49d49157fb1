// Adjacency lists, SIF, DIMACS and JSON.
#include <gtest/gtest.h>

#include "tests/storage/formats/read_back.h"

namespace tvgraph::testing {
namespace {

TEST(AdjacencyList, IsKnownByItsUnevenLines) {
  for (const char* text :
       {"1 2 3 4\n2 3\n3 4 1\n4\n5\n", "1: 2, 3, 4\n2: 3\n3: 4, 1\n4:\n5:\n", "1,2,3,4\r\n2,3\r\n3,4,1\r\n4\r\n5",
        "#a.py\n# GMT today\n# \n1 2 3 4\n2 3 # why\n3 4 1\n4\n5\n"}) {
    const Outcome outcome = read_edges(text);
    expect_rows(outcome, {"1|2", "1|3", "1|4", "2|3", "3|4", "3|1"});
    EXPECT_EQ(outcome.nodes.size(), 5U);
  }
  expect_rows(read_edges("New York\tRome\tLima\n", {}, "g.adjlist"), {"New York|Rome", "New York|Lima"});
  expect_rows(read_edges("node,neighbours\n1,\"2,3\"\n", {.format = "adjlist"}), {"1|2", "1|3"});
  EXPECT_EQ(read_edges("hub " + repeated("leaf ", 300000), {.format = "adjlist"}).rows.size(), 300000U);
  expect_says(read_edges("a 1\nb {}\n", {.format = "adjlist"}).error, "f:2: \"{}\" starts attributes");
}

TEST(Sif, HasARelationAndAnyNumberOfTargets) {
  const Outcome outcome = read_edges("1 pp 2 3\n2 pd 3\n4\n");
  expect_rows(outcome, {"1|2", "1|3", "2|3"});
  EXPECT_EQ(outcome.nodes.size(), 4U);
  expect_rows(read_edges("gene a\tbinds to\tgene b\n", {}, "net.sif"), {"gene a|gene b"});
  expect_says(read_edges("a b\n", {.format = "sif"}).error, "f:1: the line has two names");
}

TEST(Dimacs, KeepsItsDeclaredNodesAndChecksItsCount) {
  const Outcome colouring = read_edges("c one\nc\np edge 4 2\nn 1 7\ne 1 2\nc two\ne 2 03\n");
  expect_rows(colouring, {"1|2", "2|3"});
  EXPECT_EQ(colouring.nodes.size(), 4U);
  expect_warning(colouring, "");
  expect_rows(read_edges("p tw 3 1\n1 3\n"), {"1|3"});
  const Outcome roads = read_edges("p sp 2 1\na 1 2 7\n");
  expect_rows(roads, {"1|2|7"});
  expect_warning(roads, "use --distances");
  expect_refused_edges({{"p edge 3 3\ne 1 2\n", "f:1: the header declares 3 edges, but the file has 1"},
                        {"p edge 3 1\ne 1 4\n", "f:2: \"4\" is not a node"},
                        {"p min 2 1\na 1 2 0 4 1\n", "several numbers"},
                        {"p cnf 2 1\n1 -2 0\n", "not a graph"}});
  expect_rows(read_edges("c d\np q\n"), {"c|d", "p|q"});
}

TEST(NodeLink, TakesEndsAsIdsOrAsPlaces) {
  const Outcome by_id = read_edges(R"({"links": [{"target": 0, "source": 1, "weight": 2.5, "x": {"weight": 1}}],
      "graph": {"name": "g"}, "nodes": [{"id": 1}, {"id": 0, "age": NaN}, {"id": 98765432109876543210}]})");
  expect_rows(by_id, {"1|0|2.5"});
  EXPECT_EQ(by_id.nodes, (Lines{"0", "1", "98765432109876543210"}));
  const std::string links = R"("links": [{"source": 1, "target": 0, "value": 3}]})";
  expect_rows(read_edges(R"({"nodes": [{"name": "a"}, {"name": "b"}], )" + links), {"b|a|3"});
  expect_rows(read_edges(R"({"nodes": [{"id": "a"}, {"id": "b"}], )" + links), {"b|a|3"});
  expect_rows(read_edges(R"({"nodes": [{"name": "a"}, {"name": "a"}], )" + links), {"1|0|3"});
  expect_rows(read_edges(R"({"elements": {"edges": [{"data": {"id": "e", "source": "a", "target": [0, 1]}}]}})"),
              {"a|(0, 1)"});
  expect_rows(read_edges("[[\"a\", \"b\", 2]]", {}, "g.json"), {"a|b|2"});
  expect_rows(
      read_labels(R"({"nodes": [{"id": "a", "club": 1}, {"id": "b"}], "edges": []})", {.label_attribute = "club"}),
      {"a|1"});
  expect_refused_edges({{"{\"nodes\": [],\n\"links\": [{\"source\": 1", "f:2: the JSON ends too soon"},
                        {"{\"nodes\": [],\n\"links\": [{\"source\": 1}]}", "f:2: the link lacks"},
                        {"{\"nodes\": [], \"adjacency\": []}", "node_link_data"},
                        {"{\"a\":\n" + repeated("[", 300), "nested deeper"}});
}

}  // namespace
}  // namespace tvgraph::testing
