#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "storage/formats/writers/graph_writer.h"
#include "storage/formats/writers/row_writer.h"
#include "tests/fuzz/exercise.h"
#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

// A number from 0 to count - 1.
std::size_t draw(std::size_t count) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
}
std::string draw_from(const Lines& choices) { return choices[draw(choices.size())]; }

void check(const std::function<void()>& property) {
  EXPECT_TRUE(rc::check([&] { property(); }));
}

// Made of everything that means something to a reader or a spreadsheet.
std::string awkward_text(const Lines& more = {"\\", "\x01", std::string(1, '\0')}) {
  static const Lines kPieces = {"a",  "node", "label", "source", "7", "é", "\xEF\xBB\xBF",
                                " ",  "\t",   "\n",    "\r",     ",", ";", "|",
                                "\"", "'",    "#",     "%",      "=", "-", "@",
                                "<",  ">",    "&",     "{",      "["};
  std::string text;
  for (std::size_t pieces = 1 + draw(4); pieces > 0; --pieces) text += draw_from(draw(10) == 0 ? more : kPieces);
  return text;
}

// A simple graph on the nodes 1 to `nodes`, with each edge under both of its ends.
struct Graph {
  Graph() : nodes(2 + draw(8)) {
    for (std::size_t edges = 1 + draw(12); edges > 0; --edges) {
      const std::size_t low = 1 + draw(nodes - 1);
      const std::size_t high = low + 1 + draw(nodes - low);
      arcs[{low, high}] = arcs[{high, low}] = static_cast<double>(1 + draw(40)) / 4;
    }
  }

  // Each edge by a pattern of its two ends and its weight.
  std::string edges(const std::string& pattern) const {
    std::string text;
    for (const auto& [ends, weight] : arcs) {
      if (ends.first < ends.second) text += fmt::format(fmt::runtime(pattern), ends.first, ends.second, weight);
    }
    return text;
  }

  std::string each_node(const std::string& pattern) const {
    std::string text;
    for (std::size_t node = 1; node <= nodes; ++node) text += fmt::format(fmt::runtime(pattern), node);
    return text;
  }

  void assert_read_from(const std::string& file, bool declares_nodes = true) const {
    const std::string line_end = draw_from({"\n", "\r\n", "\r"});
    std::string text = draw_from({"", "\xEF\xBB\xBF"});
    for (const char c : file) text += c == '\n' ? line_end : std::string(1, c);
    Lines expected;
    for (const auto& [ends, weight] : arcs) {
      if (ends.first < ends.second)
        expected.push_back(edge_row(std::to_string(ends.first), std::to_string(ends.second), weight));
    }
    const Outcome outcome = read_edges(text);
    RC_LOG() << text << outcome.error;
    RC_ASSERT(outcome.rows == expected);
    RC_ASSERT(!declares_nodes || outcome.nodes.size() == nodes);
  }

  std::size_t nodes;
  std::map<std::pair<std::size_t, std::size_t>, double> arcs;
};

TEST(AnyGraph, ReadsFromATable) {
  check([] {
    const Graph graph;
    const std::string gap = draw_from({",", ", ", ";", "\t", "|", " ", "   "});
    const std::string header = draw_from({"", "# note\n", "FROM" + gap + "to" + gap + "Weight\n"});
    graph.assert_read_from(
        header + graph.edges(draw_from({"{}", "\"{}\""}) + gap + "{}" + gap + "{}" + draw_from({"\n", " \n", "\n\n"})),
        false);
  });
}

TEST(AnyGraph, ReadsFromMatrixMarket) {
  check([] {
    const Graph graph;
    graph.assert_read_from(fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n{2}", graph.nodes,
                                       graph.arcs.size() / 2,
                                       graph.edges(draw_from({"{} {} {}\n", " {:03}\t{} {:e}\n"}))));
  });
}

TEST(AnyGraph, ReadsFromMetis) {
  check([] {
    const Graph graph;
    const bool node_weights = draw(2) == 0;
    Lines lists(graph.nodes, node_weights ? "5" : "");
    for (const auto& [ends, weight] : graph.arcs) lists[ends.first - 1] += fmt::format(" {} {}", ends.second, weight);
    std::string text = fmt::format("{} {} {}\n", graph.nodes, graph.arcs.size() / 2, node_weights ? "011" : "1");
    for (const std::string& list : lists) text += list + "\n";
    graph.assert_read_from(text);
  });
}

TEST(AnyGraph, ReadsFromPajek) {
  check([] {
    const Graph graph;
    graph.assert_read_from(fmt::format("*Vertices {}\n{}*Edges\n{}", graph.nodes,
                                       graph.each_node(draw_from({"", "{0} \"v {0}\"\n"})),
                                       graph.edges(draw_from({"{} {} {}\n", " {} {} {} c Red\n"}))));
  });
}

TEST(AnyGraph, ReadsFromGml) {
  check([] {
    const Graph graph;
    graph.assert_read_from(
        "graph\n[" + graph.each_node("node [ id {} label \"]\" ]\n") +
        graph.edges(draw_from({"edge[source {} target {} weight {}]", "edge [ value {2}\ntarget {1} source {0} ]\n"})) +
        "]");
  });
}

TEST(AnyGraph, ReadsFromGraphmlAndGexf) {
  check([] {
    const Graph graph;
    const std::string nodes = graph.each_node("<node id='{}'/>\n");
    graph.assert_read_from("<graphml><key id='k' attr.name='weight'/><graph>" + nodes +
                           graph.edges("<edge source='{}' target='{}'><data key='k'>{}</data></edge>\n") +
                           "</graph></graphml>");
    graph.assert_read_from("<gexf><graph><nodes>" + nodes + "</nodes><edges>" +
                           graph.edges("<edge source='{}' target='{}' weight='{}'/>\n") + "</edges></graph></gexf>");
  });
}

TEST(AnyGraph, ReadsFromDot) {
  check([] {
    const Graph graph;
    graph.assert_read_from("graph {" + graph.each_node("{};") +
                           graph.edges(draw_from({"{}--{}[weight={}]", "edge [weight={2}] \"{0}\" -- {{ {1} }}\n"})) +
                           "}");
  });
}

TEST(AnyText, ReadsBackFromRows) {
  check([] {
    const auto format = static_cast<RowFormat>(draw(3));
    RowWriter rows(format, {"node", "label"});
    rows.header();
    rows.text("first").text("word").end_row();  // so that "-" is a class
    Lines expected = {"first|word"};
    for (std::size_t count = 1 + draw(20); count > 0; --count) {
      const std::string node = awkward_text();
      const std::string label = draw(8) == 0 ? "" : awkward_text();
      rows.text(node).text(label).end_row();
      expected.push_back(fmt::format("{}|{}", node, label));
    }
    const Outcome outcome = read_labels(rows.buffer());
    RC_LOG() << rows.buffer() << outcome.error;
    RC_ASSERT(outcome.rows == expected);
  });
}

TEST(AnyText, ReadsBackFromGraphmlAndDot) {
  check([] {
    const auto make = draw(2) == 0 ? make_graphml_writer : make_dot_writer;
    const std::string id = awkward_text({"\\\\", "\\a"});
    const std::string label = awkward_text({"\\", "\\N", "&amp;"}) + "x";
    std::string text;
    const auto writer = make({.weighted = true, .labelled = true}, [&](std::string_view part) { text += part; });
    writer->node(id, {label, 1.0F, "seed"});
    writer->edge(id, "b", 0.25F);
    writer->finish();
    RC_LOG() << text;
    RC_ASSERT(read_edges(text).rows == Lines{edge_row(id, "b", 0.25)});
    RC_ASSERT(read_labels(text, {.label_attribute = "label"}).rows == Lines{id + "|" + label});
  });
}

class AnyDamage : public ::testing::TestWithParam<const char*> {};

TEST_P(AnyDamage, GivesValidRowsOrOneLineOfError) {
  Lines seeds;
  for (const auto& file :
       std::filesystem::directory_iterator(TVGRAPH_SOURCE_DIR "/tests/fuzz/seeds/" + std::string(GetParam()))) {
    seeds.push_back(read_file(file.path()));
  }
  std::sort(seeds.begin(), seeds.end());
  check([&] {
    std::string file = draw_from(seeds);
    for (int round = 0; round < 4; ++round) {
      const std::string patch = draw(2) == 0 ? awkward_text() : std::string(draw(2), static_cast<char>(draw(256)));
      const std::size_t place = draw(file.size() + 1);
      file.replace(place, draw(4), patch);
      RC_ASSERT(exercise(GetParam(), file + static_cast<char>(draw(128))) == "");
    }
  });
}

INSTANTIATE_TEST_SUITE_P(Readers, AnyDamage,
                         ::testing::Values("table", "mtx", "metis", "pajek", "gml", "xml", "dot", "adjlist", "sif",
                                           "dimacs", "json", "features", "numpy", "xlsx", "archive", "arrow"),
                         [](const auto& kind) { return kind.param; });

}  // namespace
}  // namespace tvgraph::testing
