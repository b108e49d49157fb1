#include <gtest/gtest.h>

#include <set>
#include <sstream>

#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

std::string matrix(const std::string& kind, const std::string& body) {
  return "%%MatrixMarket matrix " + kind + "\n" + body;
}

TEST(MatrixMarket, ReadsCoordinatesAndKeepsNodesWithNoEntry) {
  const Outcome outcome = read_edges(matrix("COORDINATE Real symmetric", "% note\n\n 4 4 2\n2 1 .5\n 03\t2  1e1 \n"));
  expect_rows(outcome, {"2|1|0.5", "3|2|10"});
  EXPECT_EQ(outcome.nodes, (Lines{"1", "2", "3", "4"}));
  expect_rows(read_edges("%MatrixMarket matrix coordinate pattern symmetric \r\n2 2 1\r\n2 1\r\n"), {"2|1"});
  expect_rows(read_edges("% no banner\n2 2 1\n2 1 7\n", {}, "f.mtx"), {"2|1|7"});
  expect_rows(read_edges(matrix("coordinate complex hermitian", "2 2 1\n2 1 0 -1\n"), {.unweighted = true}), {"2|1"});
}

TEST(MatrixMarket, ReadsArraysByColumn) {
  expect_rows(read_edges(matrix("array real general", "2 2\n0\n3\n4\n0\n")), {"2|1|3", "1|2|4"});
  expect_rows(read_edges(matrix("array integer symmetric", "3 3\n0\n5\n0\n0\n6\n0\n")), {"2|1|5", "3|2|6"});
  expect_rows(read_edges(matrix("array real skew-symmetric", "3 3\n0\n-1\n2\n"), {.unweighted = true}), {"3|1", "3|2"});
}

TEST(MatrixMarket, KeepsRowsAndColumnsApartUnlessSquare) {
  const Outcome outcome = read_edges(matrix("coordinate pattern general", "1 2 1\n1 1\n"));
  expect_rows(outcome, {"L1|R1"});
  EXPECT_EQ(outcome.nodes, (Lines{"L1", "R1", "R2"}));
}

TEST(MatrixMarket, RefusesWhatDisagreesWithTheHeader) {
  const std::string real = "coordinate real general";
  expect_refused_edges({
      {matrix(real, "3 3 2\n1 2 1\n"), "f:2: the header declares 2 entries, but the file has 1"},
      {matrix(real, "3 3 1\n1 2 1\n1 3 1\n"), "declares 1 entry, but the file has 2"},
      {matrix("array real general", "2 2\n0\n1\n1\n"), "declares 4 entries, but the file has 3"},
      {matrix(real, "3 3 1\n1 4 1\n"), "f:3: \"4\" is not a node; the header declares 3"},
      {matrix(real, "3 3 1\n0 1 1\n"), "f:3: \"0\" is not a node"},
      {matrix(real, "3 3 1\n1 2 -1\n"), "f:3: weight \"-1\" is negative"},
      {matrix(real, "99999999999 99999999999 1\n1 2 1\n"), "f:2: declares 99,999,999,999 nodes, over the limit"},
      {matrix(real, "2000000000 2000000000 1\n1 2 1\n"), "at most 100,000,000 may have no edge"},
      {matrix("coordinate complex general", "2 2 0\n"), "f:1: complex values cannot be weights"},
      {matrix("coordinate real skew-symmetric", "2 2 0\n"), "is negative"},
      {matrix("sparse real general", ""), "the Matrix Market banner has \"sparse\""},
  });
}

TEST(Metis, ReadsEachEdgeOnceWithOrWithoutTheExtension) {
  for (const char* name : {"f", "f.graph"}) {
    const Outcome outcome = read_edges("% note\n4 2\n2 4\n1\n\n% note\n1\n\n", {}, name);
    expect_rows(outcome, {"1|2", "1|4"});
    EXPECT_EQ(outcome.nodes, (Lines{"1", "2", "3", "4"}));
    expect_rows(read_edges("2 1 111 2\n9 8 8 2 7\n9 8 8 1 7\n", {}, name), {"1|2|7"});
    expect_rows(read_edges("2 1 010\n9 2\n9 1\n", {}, name), {"1|2"});
  }
  expect_rows(read_edges("3 2\n1 2\n2 3\n1 3\n"), {"3|2", "1|2", "2|3", "1|3"});
}

TEST(Metis, ReadsAHubWhoseLineIsOverTheLimitForTables) {
  EXPECT_EQ(read_edges("3 2\n2" + std::string(kMiB, ' ') + "3\n1\n1\n", {}, "f.graph").rows, (Lines{"1|2", "1|3"}));
}

TEST(Metis, RefusesWhatDisagreesWithTheHeader) {
  expect_refused_edges({{"3 1\n2\n1\n", "f:1: the header declares 3 nodes, but the file has 2"},
                        {"2 1\n2\n1\n1\n", "f:4: the header declares 2 nodes, but there are more lines"},
                        {"2 2\n2\n1\n", "declares 2 edges, each listed from both ends, but the lists hold 2"},
                        {"3 1\n2\n\n1\n", "not listed alike from both of its ends"},
                        {"2 1 1\n2 5\n1 6\n", "not listed alike from both of its ends"},
                        {"2 1 1\n2\n1 6\n", "f:2: the neighbour 2 has no weight"},
                        {"2 1\n3\n1\n", "f:2: \"3\" is not a node"},
                        {"2 1 7\n", "f:1: \"2 1 7\" is not a METIS header"}},
                       {.format = "metis"});
}

constexpr const char* kPajek = R"(% note
*Network friends
*Vertices 4
1 "Ann Lee" 0.1 0.2 0.5 box ic Red
2 Bo
*Arcs :1 "likes"
1 2 2.5 c Blue
2: 2 3 c Blue
*Edgeslist
3 1 -2
*Partition club
*Vertices 4
7
7
8
8
)";

TEST(Pajek, ReadsEverySectionOfEdges) {
  const Outcome outcome = read_edges(kPajek);
  expect_rows(outcome, {"1|2|2.5", "2|3", "3|1", "3|2"});
  EXPECT_EQ(outcome.nodes, (Lines{"1", "2", "3", "4"}));
  expect_rows(read_edges("*VERTICES 2\n*Matrix\n0 3\n0 0\n"), {"1|2|3"});
  expect_rows(read_edges("*vertices 3 1\n*matrix\n0 4\n"), {"1|3|4"});
  const Outcome two = read_edges("*vertices 2\n*edges\n1 2\n*network b\n*vertices 9\n*edges\n8 9\n");
  expect_rows(two, {"1|2"});
  expect_says(two.warnings, "f:4: another network starts here");
}

TEST(Pajek, HasLabelsParametersAndPartitionsForAttributes) {
  expect_rows(read_labels(kPajek, {.label_attribute = "ic"}), {"1|Red"});
  expect_rows(read_labels(kPajek, {.label_attribute = "club", .id_attribute = "label"}),
              {"Ann Lee|7", "Bo|7", "3|8", "4|8"});
}

TEST(Pajek, RefusesWhatDisagreesWithTheHeader) {
  expect_refused_edges({{"*Vertices 2\n*Edges\n1 3\n", "f:3: \"3\" is not a node"},
                        {"*Vertices 2\n*Edges\n1 2 x\n", "f:3: weight \"x\" is not a number"},
                        {"*Vertices 2\n*Matrix\n0 1\n1\n", "f:2: *Vertices calls for 4 values here, but there are 3"},
                        {"*Vertices 2000000000\n", "may have no edge"},
                        {"*Vertices 2\n*Events\n", "f:2: \"*Events\" is not a section"},
                        {"*Network x\n*Edges\n", "comes before *Vertices"}});
}

constexpr const char* kGml = R"(Creator "x [y]" # note
graph [ directed 1
  edge [ source 1 target 2 weight 0.5 value 9 graphics [ source 7 ] ]
  node [ id 1 label "A&M &amp; Zo&euml; &#x732B;" club "red" graphics [ id 9 ] ]
  node [id 2 label "Bo" club 3]
  node [ id 3 ]
  edge [ target 1 source 2 value 4 ]
])";

TEST(Gml, ReadsNodesAndEdgesInAnyOrderPassingOverNestedLists) {
  const Outcome outcome = read_edges(kGml);
  expect_rows(outcome, {"1|2|0.5", "2|1|4"});
  EXPECT_EQ(outcome.nodes, (Lines{"1", "2", "3"}));
  expect_rows(read_edges(kGml, {.weight_column = "value"}), {"1|2|9", "2|1|4"});
  expect_rows(read_edges(kGml, {.unweighted = true, .id_attribute = "label"}), {"A&M & Zoë 猫|Bo", "Bo|A&M & Zoë 猫"});
  expect_rows(read_labels(kGml, {.label_attribute = "club"}), {"1|red", "2|3"});
}

TEST(Gml, RefusesBrokenSyntax) {
  expect_refused_edges({{"graph [\nnode [ id 1 ]\n", "f:3: the file ends before its last \"]\""},
                        {"graph [\nnode [ label \"a\n]]", "f:2: a string is not closed"},
                        {"graph [\nedge [ source 1 ] ]", "f:2: the target \"\" is empty"},
                        {"graph [ node [ id ] ]", "the key \"id\" has no value"},
                        {"graph [ ] graph [ ]", "a second graph starts here"},
                        {"graph [ " + repeated("a [ ", 300), "nested deeper than the limit of 256"}});
}

TEST(Attributes, ThatAreMissingOrSharedAreNamed) {
  expect_says(read_labels(kGml, {.label_attribute = "Club"}).error,
              "no node has the attribute \"Club\" (give --label-attribute one of \"id\", \"label\", \"club\"");
  expect_says(read_labels(kGml).error, "is a graph, not a table of labels (give --label-attribute");
  expect_says(read_edges(kGml, {.weight_column = "cost"}).error, "no edge has the attribute \"cost\"");
  expect_says(read_edges("graph { a [n=x]; b [n=x] }", {.id_attribute = "n"}).error, "two nodes would be called \"x\"");
  expect_says(read_edges("graph { a [n=b]; b }", {.id_attribute = "n"}).error, "two nodes would be called \"b\"");
}

TEST(Options, ThatAFormatCannotUseAreErrors) {
  expect_says(read_edges(kGml, {.source_column = "1"}).error, "usage: --source does not apply to f, which is GML");
  expect_says(read_edges(kGml, {.text = {.header = true}}).error, "usage: --header does not apply");
  expect_says(read_edges(kPajek, {.weight_column = "w"}).error, "usage: --weight does not apply");
  expect_says(read_edges("a b\n", {.id_attribute = "n"}).error, "usage: --id-attribute does not apply");
  expect_says(read_labels("a b\n", {.label_attribute = "n"}).error, "usage: --label-attribute needs a graph");
  expect_says(read_labels(kGml, {.label_column = "2", .label_attribute = "club"}).error,
              "usage: --label-column does not");
}

constexpr const char* kGraphml = R"(
<?xml version="1.0"?><!-- <gexf> --><!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="club"><default>none of them</default></key>
  <key id="d1" for="edge" attr.name="weight"><default>2</default></key>
  <key id="weight" for="edge" attr.name="cost"/>
  <graph edgedefault="directed">
    <data key="d0">of the graph</data>
    <node id="a&amp;b">
      <graph><node id="c"><data key="y"><node id="no"/><y:NodeLabel>Cy</y:NodeLabel></data></node></graph>
      <data key="d0"><![CDATA[<red>]]></data>
    </node>
    <edge source="a&amp;b" target="c"><data key="weight">9</data></edge>
    <edge source="c" target="d"><data key="d1"> 0.5 </data></edge>
  </graph>
</graphml>)";

TEST(Graphml, ReadsKeysDefaultsAndNestedGraphs) {
  const Outcome outcome = read_edges(kGraphml);
  expect_rows(outcome, {"a&b|c|2", "c|d|0.5"});
  EXPECT_EQ(outcome.nodes, (Lines{"a&b", "c", "d"}));
  expect_rows(read_labels(kGraphml, {.label_attribute = "club"}), {"c|none of them", "a&b|<red>"});
  expect_rows(read_labels(kGraphml, {.label_attribute = "label"}), {"c|Cy"});
  expect_rows(
      read_edges("<?xml version='1.0' encoding='windows-1251'?><graphml><edge source='\xDF' target='b'/></graphml>"),
      {"Я|b"});
  expect_refused_edges(
      {{"<?xml version='1.0' encoding='\n'?><graphml><edge source='\xDF' target='b'/></graphml>", "bad XML"}});
}

TEST(Graphml, ReadsNothingOutsideTheDocument) {
  const Scratch scratch;
  const std::string outside = scratch.write("outside.xml", "<node id='outside'/>");
  expect_refused_edges(
      {{"<!DOCTYPE graphml [<!ENTITY e SYSTEM '" + outside + "'>]><graphml>&e;</graphml>",
        "an external entity is never read"},
       {"<!DOCTYPE graphml SYSTEM '" + outside + "'><graphml>&e;</graphml>", "the entity \"e\" is defined outside"}});
}

TEST(Graphml, RefusesBrokenOrBoundlessXml) {
  std::string entities = "<!ENTITY e0 '" + repeated("x", 1000) + "'>";
  for (int i = 1; i < 9; ++i) {
    entities += "<!ENTITY e" + std::to_string(i) + " '" + repeated("&e" + std::to_string(i - 1) + ";", 10) + "'>";
  }
  expect_refused_edges(
      {{"<graphml>\n<graph>\n<node id='a'/>", "f:3: bad XML at column 15: no element found; is the file whole?"},
       {"<graphml>\n<edge source='a'/></graphml>", "f:2: the target \"\" is empty"},
       {"<graphml><hyperedge/></graphml>", "a hyperedge cannot be read"},
       {"<graphml>" + repeated("<a>", 300), "nested deeper than the limit of 256"},
       {"<graphml><node id='" + std::string(9 * kMiB, 'x'), "a tag is longer than the limit"},
       {"<!DOCTYPE graphml [" + entities + "]><graphml>&e8;</graphml>", "amplification"}});
  expect_says(read_edges("<gexf/>", {.format = "graphml"}).error, "the document is \"gexf\", not \"graphml\"");
}

TEST(Gexf, ReadsAttributesWeightsAndHierarchies) {
  const std::string gexf = R"(<gexf version="1.3"><graph>
    <attributes class="node"><attribute id="0" title="club"><default>blue</default></attribute></attributes>
    <attributes class="edge"><attribute id="0" title="Weight"/></attributes>
    <nodes count="3">
      <node id="a" label="Ann"><attvalues><attvalue for="0" value="red"/></attvalues><nodes><node id="b"/></nodes></node>
    </nodes>
    <edges>
      <edge source="a" target="b" weight="2.5"/><edge source="b" target="c"/>
      <edge source="c" target="a"><attvalues><attvalue for="0" value="4"/></attvalues></edge>
    </edges></graph></gexf>)";
  const Outcome outcome = read_edges(gexf);
  expect_rows(outcome, {"a|b|2.5", "b|c", "c|a|4"});
  expect_says(outcome.warnings, "f:4: declares 3 nodes, but has 1");
  expect_rows(read_labels(gexf, {.label_attribute = "club", .id_attribute = "label"}), {"b|blue", "Ann|red"});
}

TEST(Dot, ReadsEveryKindOfId) {
  expect_rows(read_edges(R"(# 1 "made by cpp"
    /* note */ STRICT DiGraph "my graph" { size = "6,6"; graph [a=b, c=d; e=f][g=h]
      a:port:ne -> "node" -> -1.5 // note
      "say \"hi\"" + " \\" -> <<b>x</b>>; "long\
er" -> Zoë })"),
              {"a|node", "node|-1.5", "say \"hi\" \\\\|<b>x</b>", "longer|Zoë"});
}

TEST(Dot, JoinsEveryNodeOfASubgraph) {
  const Outcome outcome = read_edges("graph { a -- { b; c -- b } -- d, e; lone; f -- {} }");
  expect_rows(outcome, {"c|b", "a|b", "a|c", "b|d", "b|e", "c|d", "c|e"});
  EXPECT_EQ(outcome.nodes, (Lines{"a", "b", "c", "d", "e", "f", "lone"}));
  expect_rows(read_edges("graph { subgraph s { a } subgraph s { b } -- c }"), {"a|c", "b|c"});
}

TEST(Dot, ScopesDefaultsAsGraphvizDoes) {
  expect_rows(read_edges("graph { edge [weight=2] { edge [weight=3] a -- b } b -- c; c -- d -- e [weight=1e-3] }"),
              {"a|b|3", "b|c|2", "c|d|0.001", "d|e|0.001"});
  expect_rows(read_labels("graph { a; node [club=red]; a -- b; { node [club=blue]; b; c } d; d [club=pink] }",
                          {.label_attribute = "club"}),
              {"b|red", "c|blue", "d|pink"});
}

// Each is as `dot -Tcanon` has it.
TEST(Dot, ChangesAnEdgeThatIsNamedAgain) {
  expect_rows(read_edges("strict graph { z -- a [weight=5]; c -- d [weight=0.25]; a -- z [weight=2]; d -- c }"),
              {"z|a|2", "c|d|0.25"});
  expect_rows(read_edges("strict graph { edge [weight=3] a -- b; edge [weight=5] a -- b }"), {"a|b|3"});
  expect_rows(read_edges("strict digraph { a -> b [weight=5]; b -> a; a -> b [weight=\"\"] } graph { a -- b }"),
              {"a|b", "b|a", "a|b"});
  expect_rows(read_edges("graph { a -- b [key=k, weight=5]; b -- a [key=k, weight=2]; a -- b; a -- b }"),
              {"a|b|2", "a|b", "a|b"});
}

TEST(Dot, ReadsALabelAsGraphvizShowsIt) {
  const std::string graph = R"(graph { node [label="\N"]; a -- b; b [label="\N \\ &amp;"]; c [label=<\N>] })";
  expect_rows(read_labels(graph, {.label_attribute = "label"}), {"a|", "b|b \\ &", "c|\\N"});
  expect_rows(read_edges(graph, {.id_attribute = "label"}), {"a|b \\ &"});
}

TEST(Dot, StreamsAGraphTooLargeToRemember) {
  std::string nodes;
  for (int i = 0; i < 3000; ++i) nodes += "n" + std::to_string(i) + std::string(2000, 'x') + " [club=red]\n";
  EXPECT_EQ(read_labels("graph { subgraph s {" + nodes + "} }", {.label_attribute = "club"}).rows.size(), 3000U);
  expect_says(read_edges("graph { a -- {" + nodes + "} }").error, "joins more nodes than the limit");
  expect_says(read_labels("graph { node [club=blue]" + nodes + "}", {.label_attribute = "club"}).error,
              "set it on each node");
}

TEST(Dot, RefusesBrokenSyntax) {
  expect_refused_edges({{"graph {\na -- b\n", "f:3: the file ends where DOT needs a name"},
                        {"graph {\na -- ; }", "f:2: \";\" stands where DOT needs a name"},
                        {"graph {\n\"a\n}", "f:2: a string is not closed"},
                        {"graph { /* }", "a comment is not closed"},
                        {"graph { a -- b [weight=-1] }", "weight \"-1\" is negative"},
                        {"graph " + repeated("{", 300), "nested deeper than the limit of 256"}});
}

TEST(GraphFormats, SkipAndCountBadEdgesWhenAsked) {
  for (const std::string& file :
       {matrix("coordinate real general", "2 2 2\n1 2 x\n1 2 3\n"), std::string("*Vertices 2\n*Edges\n1 9\n1 2 3\n"),
        std::string("graph { 1 -- 2 [weight=x]; 1 -- 2 [weight=3] }")}) {
    const Outcome outcome = read_edges(file, {.text = {.skip_bad_lines = true}});
    expect_rows(outcome, {"1|2|3"});
    EXPECT_EQ(outcome.skipped, 1U);
  }
}

TEST(RealFiles, HaveTheNodesAndEdgesThatTheirIndexGives) {
  const std::string index = shared_path("formats/INDEX.tsv");
  if (index.empty()) GTEST_SKIP() << "the sample files are absent";
  std::istringstream lines(read_file(index));
  std::string rest;
  std::getline(lines, rest);
  for (std::string name, nodes, edges; lines >> name >> nodes >> edges && std::getline(lines, rest);) {
    SCOPED_TRACE(name);
    const std::string path = shared_path("formats/" + name);
    if (edges == "-") {
      EXPECT_EQ(std::to_string(read_nodes(read_file(path)).rows.size()), nodes);
      continue;
    }
    const Outcome outcome = read_edge_paths({path}, {.unweighted = true});
    std::set<std::pair<std::string, std::string>> pairs;
    for (const std::string& row : outcome.rows) {
      const std::string source = row.substr(0, row.find('|'));
      const std::string target = row.substr(row.find('|') + 1);
      if (source != target) pairs.emplace(std::minmax(source, target));
    }
    EXPECT_EQ(std::to_string(outcome.nodes.size()), nodes) << outcome.error;
    EXPECT_EQ(std::to_string(pairs.size()), edges);
  }
}

}  // namespace
}  // namespace tvgraph::testing
