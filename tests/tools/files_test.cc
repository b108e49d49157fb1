// The flags for users' files, and export.
#include <map>
#include <set>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

class Files : public InADirectory {
 protected:
  Files() {
    scratch.write("g.gml", R"(graph [
      node [ id 1 label "Ann" club "chess" truth "chess" ] node [ id 2 label "Bo" truth "chess" ]
      node [ id 3 label "Cy" truth "chess" ] node [ id 4 label "Di" club "go" truth "go" ]
      edge [ source 1 target 2 weight 5 ] edge [ source 2 target 3 ] edge [ source 3 target 4 weight 5 ] ])");
  }

  std::string labels(const std::string& command) const { return out(command + " | tail -n +2 | cut -f 1,2 | sort"); }
};

TEST_F(Files, RunTakesTheSeedsFromTheGraphsOwnNodes) {
  EXPECT_EQ(labels("tvgraph run g.gml --label-attribute club --method lp"), "1\tchess\n2\tchess\n3\tgo\n4\tgo\n");
  EXPECT_EQ(labels("tvgraph run g.gml --label-attribute club --id-attribute label --method lp"),
            "Ann\tchess\nBo\tchess\nCy\tgo\nDi\tgo\n");
  scratch.write("named.csv", "node,label\nAnn,x\nDi,y\n");
  EXPECT_EQ(labels("tvgraph run g.gml --labels named.csv --id-attribute label --method lp"),
            "Ann\tx\nBo\tx\nCy\ty\nDi\ty\n");
}

TEST_F(Files, LearnAndEvaluateTakeAnAttribute) {
  out("tvgraph ingest db g.gml --id-attribute label");
  out("tvgraph learn db --labels g.gml --label-attribute club --id-attribute label --method lp");
  const std::string json = out("tvgraph evaluate db --truth g.gml --label-attribute truth --id-attribute label --json");
  EXPECT_EQ(json_number(json, "nodes"), 2);
  EXPECT_EQ(json_number(json, "accuracy"), 0.5);
}

TEST_F(Files, AnAttributeThatCannotBeUsedIsRefusedWithTheWayOut) {
  EXPECT_TRUE(refused("tvgraph run g.gml", 2, "--label-attribute NAME"));
  EXPECT_TRUE(refused("tvgraph run g.gml --label-attribute clubs", 1, "\"club\""));
  EXPECT_TRUE(refused("tvgraph run g.gml --labels g.gml", 1, "give --label-attribute one of"));
  EXPECT_TRUE(refused("tvgraph run - --label-attribute club < g.gml", 2, "save it to a file"));
  EXPECT_TRUE(refused("tvgraph run g.gml edges.csv --label-attribute club", 2, "with --labels"));
  EXPECT_TRUE(refused("tvgraph ingest db edges.csv --id-attribute label", 2, "does not apply"));
}

TEST_F(Files, EdgesAndLabelsEachHaveTheirOwnLayoutFlags) {
  scratch.write("e", "one:other\na:b\nb:c\n");
  scratch.write("k", "a=x\nc=-1\n");
  EXPECT_EQ(labels("tvgraph run e --delimiter : --header yes --labels k --label-delimiter = --label-header no "
                   "--unlabelled=-1 --method lp"),
            "a\tx\nb\tx\nc\tx\n");
}

TEST_F(Files, LabelsThatNearlyMatchAreSaidTo) {
  scratch.write("e.csv", "source,target\nJosé,100000\n100000,7\n7,Ann Lee\n");
  out("tvgraph ingest db e.csv");
  const std::map<std::string, std::string> spellings = {
      {"Jose\u0301", "José"}, {"JOSÉ", "José"},  {"1e+05", "100000"}, {"7.0", "7"},
      {"Ｊｏｓé", "José"},    {"José.", "José"}, {"007", "7"},        {"Ann\u00A0Lee", "Ann Lee"}};
  for (const auto& [typed, id] : spellings) {
    scratch.write("k.csv", "node,label\n" + typed + ",x\n");
    EXPECT_TRUE(refused("tvgraph learn db --labels k.csv", 1, "the graph has \"" + id + "\" where")) << typed;
  }
  scratch.write("k.csv", "node,label\nJosé,Café\n7,cafe\n");
  EXPECT_TRUE(has(sh("tvgraph learn db --labels k.csv --method lp").err, "nearly the same"));
}

TEST_F(Files, ExportListsEachEdgeOnceWithTheLabelsOfItsEnds) {
  make_store();
  std::map<std::string, std::string> label;
  for (const auto& row : split_table(out("tvgraph query db --all"))) label[row[0]] = row[1];
  using Edge = std::pair<std::set<std::string>, std::string>;
  std::multiset<Edge> given;
  for (const auto& row : split_table(out("tail -n +2 edges.csv"), ',')) given.insert({{row[0], row[1]}, row[2]});

  EXPECT_EQ(out("tvgraph export db --format tsv | sed -n 1p"), "source\ttarget\tweight\tsource_label\ttarget_label\n");
  std::multiset<Edge> written;
  for (auto row : split_table(out("tvgraph export db --format tsv | tail -n +2"))) {
    row.resize(5);
    written.insert({{row[0], row[1]}, row[2]});
    EXPECT_EQ(row[3], label.at(row[0]));
    EXPECT_EQ(row[4], label.at(row[1]));
  }
  EXPECT_EQ(written, given);
}

TEST_F(Files, WhatExportWritesReadsBackAsTheSameGraphAndLabels) {
  scratch.write("odd.csv", "source,target,weight\n\"<a&\"\"b\"\">\",=1+1,0.1\n=1+1,007,3\n007,Zoë,1e-9\nalice,Zoë,2\n");
  scratch.write("hermits.txt", "hermit\n");
  out("tvgraph ingest db edges.csv odd.csv --nodes hermits.txt && tvgraph learn db --labels values.csv --method lp");
  // Each edge from both ends, as a store may number its nodes in another order.
  const auto arcs = [&](const std::string& store) {
    return out("tvgraph export " + store +
               R"( --format tsv | awk -F '\t' 'NR > 1 { print $1, $2, $3; print $2, $1, $3 }' | sort)");
  };
  for (const std::string file : {"g.graphml", "g.dot", "g.csv", "g.tsv"}) {
    const Outcome exported = sh("tvgraph export db --output " + file);
    out("tvgraph ingest copy --replace " + file);
    EXPECT_EQ(arcs("copy"), arcs("db")) << file;
    if (file.ends_with("sv")) {
      EXPECT_TRUE(has(exported.err, "leaves out the 1 node with no edge"));
    } else {
      out("tvgraph learn copy --method lp --iterations 1 --label-attribute label --labels " + file);
      EXPECT_EQ(labels("tvgraph query copy --all"), labels("tvgraph query db --all")) << file;
    }
  }
}

TEST_F(Files, AFailedExportLeavesTheEarlierFile) {
  scratch.write("bell.csv", "source,target\n\"a\ab\",c\n");
  scratch.write("g.graphml", "earlier");
  out("tvgraph ingest db bell.csv");
  EXPECT_TRUE(refused("tvgraph export db --output g.graphml", 1, "use --format tsv"));
  EXPECT_EQ(out("cat g.graphml*"), "earlier");
  EXPECT_TRUE(refused("tvgraph export db --output g.xlsx", 2, "--format"));
  EXPECT_TRUE(refused("tvgraph export db --name age", 1, "no result"));
}

TEST_F(Files, NodesWithFeaturesButNoEdgeArePointedOut) {
  scratch.write("sums.csv", "id,sum\nalice,1.5\nbob,2.5\nTotal,4\n");
  EXPECT_TRUE(
      has(sh("tvgraph ingest few edges.csv --features sums.csv").err, R"(1 node with features, such as "Total")"));
  scratch.write("sums.csv", "id,sum\nalice,1.5\nBob,2.5\nCarol,4\n");
  EXPECT_TRUE(has(sh("tvgraph ingest most edges.csv --features sums.csv").err, "only 1 of the 3 nodes with features"));
}

}  // namespace
}  // namespace tvgraph::testing
