// What each command prints when all goes well.
#include <cmath>
#include <map>
#include <set>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

using Commands = InADirectory;

// The second column by the first, under a header.
std::map<std::string, std::string> labels_in(const std::string& text) {
  std::map<std::string, std::string> labels;
  for (const auto& row : split_table(text.substr(text.find('\n') + 1))) labels[row.at(0)] = row.at(1);
  return labels;
}

TEST_F(Commands, IngestAndInfoCountWhatWasGiven) {
  scratch.write("more.tsv", "bob\talice\t5\nsolo\tsolo\t1\nbob\tnil\t0\n");
  scratch.write("nodes.txt", "hermit\nalice\n");
  const std::string ingested = out("tvgraph ingest db edges.csv - --nodes nodes.txt --json < more.tsv");
  const std::string info = out("tvgraph info db --json");
  for (const std::string& json : {ingested, info}) {
    EXPECT_EQ(json_text(json, "nodes"), "11");
    EXPECT_EQ(json_text(json, "edges"), "8");
    EXPECT_EQ(json_text(json, "components"), "5");
  }
  EXPECT_EQ(json_text(ingested, "self_loops"), "1");
  EXPECT_EQ(json_text(ingested, "duplicates"), "1");
  EXPECT_GT(json_number(ingested, "seconds"), 0);
  EXPECT_EQ(json_number(info, "max_degree"), 5 + 2);
  EXPECT_EQ(json_text(info, "bytes") + "\n", out("cat db/* | wc -c"));
  EXPECT_EQ(json_text(info, "format_version"), "3");
  EXPECT_EQ(json_text(info, "results"), "[]");
  EXPECT_GE(json_number(info, "memory/all_in_memory"), 128 << 20);
}

TEST_F(Commands, IngestFlagsChooseTheWeights) {
  scratch.write("wide.csv", "cost,p,q,calls\n9,a,b,1\n9,b,a,4\n");
  const std::map<std::string, double> degrees = {{"--weight calls", 4},
                                                 {"--weight 4 --duplicates sum", 5},
                                                 {"--weight 4 --duplicates min", 1},
                                                 {"--weight 4 --duplicates mean", 2.5},
                                                 {"--unweighted --duplicates sum", 2}};
  for (const auto& [flags, degree] : degrees) {
    out("tvgraph ingest db wide.csv --replace --source p --target 3 " + flags);
    EXPECT_EQ(json_number(out("tvgraph info db --json"), "max_degree"), degree) << flags;
  }
}

TEST_F(Commands, LearnSummarisesTheStoredResult) {
  out("tvgraph ingest db edges.csv");
  const Outcome learned = sh("tvgraph learn db --labels values.csv --method tv --json");
  EXPECT_TRUE(has(learned.err, "the task is to regress"));
  const std::map<std::string, std::string> texts = {
      {"method", "tv"}, {"task", "regress"}, {"seeds", "2"}, {"unreached", "2"}, {"stopped", "converged"}};
  for (const auto& [key, text] : texts) EXPECT_EQ(json_text(learned.out, key), text);
  for (const char* key : {"iterations", "seconds", "bytes_read", "peak_memory", "lower_bound"}) {
    EXPECT_GT(json_number(learned.out, key), 0) << key;
  }
  EXPECT_EQ(json_number(learned.out, "seed_error"), 0);
  EXPECT_LE(json_number(learned.out, "lower_bound"), json_number(learned.out, "objective"));

  const auto x = labels_in(out("tvgraph query db --all"));
  std::map<std::string, double> squares;
  for (const auto& edge : split_table(out("grep -v -e source -e yan edges.csv"), ',')) {
    const double term = std::stod(edge[2]) * std::pow(std::stod(x.at(edge[0])) - std::stod(x.at(edge[1])), 2);
    squares[edge[0]] += term;
    squares[edge[1]] += term;
  }
  double variation = 0;
  for (const auto& [node, sum] : squares) variation += std::sqrt(sum);
  EXPECT_NEAR(json_number(learned.out, "total_variation"), variation, 1e-6);

  const std::string limited = out("tvgraph learn db --labels values.csv --method nesterov --iterations 7 --json");
  EXPECT_EQ(json_text(limited, "iterations"), "7");
  EXPECT_EQ(json_text(limited, "stopped"), "iteration_limit");
}

// The graph is a network of resistors: 1/3 from alice to carol, 2 on to dave, 1/3 on to frank. So carol is 7/8 alice's
// class, and bob, midway between them, 15/16.
TEST_F(Commands, QueryAnswersInTheOrderAskedAndInEachFormat) {
  make_store();
  EXPECT_EQ(
      out("tvgraph query db zoe carol alice erin"),
      "node\tlabel\tconfidence\tstatus\n"
      "zoe\t\t\tunreached\ncarol\tcycling\t0.875\tlearned\nalice\tcycling\t1\tseed\nerin\trowing\t0.9375\tlearned\n");
  EXPECT_EQ(out("echo carol | tvgraph query db --nodes - --format csv --top 2"),
            "node,label,confidence,status,label_2,confidence_2\ncarol,cycling,0.875,learned,rowing,0.125\n");
  const TextTable lines = split_table(out("tvgraph query db bob zoe --format jsonl"));
  ASSERT_EQ(lines.size(), 2U);
  EXPECT_EQ(json_number(lines[0][0], "confidence"), 0.9375);
  EXPECT_EQ(json_text(lines[1][0], "label"), "null");
  EXPECT_EQ(json_text(out("tvgraph query db bob zoe --json"), "rows/1/status"), "unreached");
}

TEST_F(Commands, QueryNamesAnUnknownNodeAndAnswersTheRest) {
  make_store();
  const Outcome outcome = sh("tvgraph query db alice Bob frank");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.err, "tvgraph: the graph has no node \"Bob\"\n");
  EXPECT_EQ(labels_in(outcome.out), (std::map<std::string, std::string>{{"alice", "cycling"}, {"frank", "rowing"}}));
}

TEST_F(Commands, IdsAndValuesComeBackExactly) {
  const std::vector<std::string> ids = {"007",
                                        "7",
                                        "7.0",
                                        "-7",
                                        "1e3",
                                        "9007199254740993",
                                        "9007199254740992",
                                        "18446744073709551615",
                                        "Zoë 李",
                                        "[a,b]",
                                        "++",

                                        "info",
                                        "--all",
                                        std::string(4096, 'x')};
  std::string edges = "source\ttarget\n";
  std::string labels = "node\tlabel\n";
  std::string asked;
  std::string expected = "node\tlabel\tconfidence\tstatus\n";
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const std::string value = std::to_string(i + 10) + ".123456789012";
    edges += "hub\t" + ids[i] + "\n";
    labels += ids[i] + "\t" + value + "\n";
    asked += " '" + ids[i] + "'";
    expected += ids[i] + "\t" + value + "\t\tseed\n";
  }
  scratch.write("ids.tsv", edges);
  scratch.write("labels.tsv", labels);
  out("tvgraph ingest db ids.tsv && tvgraph learn db --labels labels.tsv --method lp --iterations 2");
  EXPECT_EQ(out("tvgraph query db --" + asked), expected);
  EXPECT_EQ(labels_in(out("tvgraph query db -7 '[a,b]' ++ info -- --all")).size(), 5U);
  EXPECT_EQ(json_text(out("tvgraph query db 007 --format jsonl"), "node"), "007");
}

TEST_F(Commands, RunIsTheThreeStepsAndLeavesNothingBehind) {
  make_store();
  EXPECT_EQ(out("mkdir tmp; TMPDIR=tmp tvgraph run - --labels classes.csv --method lp --format csv < edges.csv"),
            out("tvgraph query db --all --format csv"));
  EXPECT_TRUE(refused("echo nobody,x | tvgraph run edges.csv --labels - --temp-dir tmp", 1, "no labelled node"));
  EXPECT_EQ(out("ls -A tmp"), "");
}

TEST_F(Commands, DegenerateInputsGiveTheObviousAnswerByEveryMethod) {
  struct Case {
    const char* edges;
    const char* labels;
    const char* expected;
  };
  const Case cases[] = {
      {"a b\nb c\n", "a x\n", "a x\nb x\nc x\n"},                    // one class
      {"a b\nb c\n", "a 2.5\nc 2.5\n", "a 2.5\nb 2.5\nc 2.5\n"},     // equal seeds
      {"a b\nb c\n", "a 1.5\nb -4\nc 0\n", "a 1.5\nb -4\nc 0\n"},    // every node a seed
      {"a b\n", "a x\nb y\n", "a x\nb y\n"},                         // a single edge
      {"a b\nc c\nd e\n", "c x\nd y\n", "a \nb \nc x\nd y\ne y\n"},  // a seed with no edge
  };
  for (const Case& each : cases) {
    scratch.write("e.txt", each.edges);
    scratch.write("l.txt", each.labels);
    for (const std::string method : {"auto", "tv", "lp", "nesterov", "nesterov-accelerated", "message-passing"}) {
      SCOPED_TRACE(method + " from " + each.labels);
      const auto learned = labels_in(out("tvgraph run e.txt --labels l.txt --method " + method));
      for (const auto& row : split_table(each.expected, ' ')) {
        if (row[1].find_first_of("0123456789") == std::string::npos) {
          EXPECT_EQ(learned.at(row[0]), row[1]);
        } else {
          EXPECT_NEAR(std::stod(learned.at(row[0])), std::stod(row[1]), 1e-3);
        }
      }
    }
  }
}

TEST_F(Commands, ResultsLiveSideBySideUntilRemoved) {
  make_store();
  out("tvgraph learn db --labels values.csv --name age --method lp");
  EXPECT_NEAR(std::stod(labels_in(out("tvgraph query db carol --name age"))["carol"]), 0.1 + 2.5 / 8, 1e-5);
  EXPECT_EQ(labels_in(out("tvgraph query db carol"))["carol"], "cycling");
  out("tvgraph remove db --name default");
  EXPECT_TRUE(refused("tvgraph query db carol", 1, R"(no result is named "default"; the store has "age")"));
  EXPECT_TRUE(refused("tvgraph remove db --name default", 1, "no result is named"));
  EXPECT_EQ(json_text(out("tvgraph info db --json"), "results/0/name"), "age");
  out("tvgraph ingest db edges.csv --replace");
  EXPECT_TRUE(refused("tvgraph query db carol --name age", 1, "no result yet"));
}

TEST_F(Commands, AppendLeavesResultsReadableAndStale) {
  make_store();
  const std::string before = out("tvgraph query db --all");
  out("printf 'zoe,gina\\ngina,frank\\n' | tvgraph ingest db - --append");
  const Outcome stale = sh("tvgraph query db --all");
  EXPECT_EQ(stale.out, before + "gina\t\t\tnew\n");
  EXPECT_TRUE(has(stale.err, "is stale"));
  EXPECT_EQ(json_text(out("tvgraph info db --json"), "results/0/stale"), "true");
  EXPECT_TRUE(has(sh("printf 'bob,cycling\\nerin,rowing\\n' | tvgraph evaluate db --truth -").err, "is stale"));

  out("tvgraph learn db --labels classes.csv --method lp");
  const Outcome fresh = sh("tvgraph query db yan");
  EXPECT_EQ(labels_in(fresh.out)["yan"], "rowing");
  EXPECT_EQ(fresh.err, "");
}

TEST_F(Commands, EvaluateScoresClassesAsCountedByHand) {
  make_store();
  // Learned: bob and carol cycling, dave and erin rowing, zoe nothing. The seed alice does not count.
  scratch.write("truth.csv", "alice,rowing\nbob,cycling\ncarol,rowing\ndave,rowing\nerin,rowing\nzoe,cycling\n");
  const std::string scores = out("tvgraph evaluate db --truth truth.csv --json");
  EXPECT_DOUBLE_EQ(json_number(scores, "accuracy"), 3.0 / 5);
  const auto f1 = [](double precision, double recall) { return 2 * precision * recall / (precision + recall); };
  EXPECT_DOUBLE_EQ(json_number(scores, "macro_f1"), (f1(0.5, 0.5) + f1(1, 2.0 / 3)) / 2);
  EXPECT_EQ(json_text(scores, "confusion"), "[[1,0,1],[1,2,0]]");
  EXPECT_TRUE(has(out("tvgraph evaluate db --truth truth.csv"), "accuracy  0.6000"));
  EXPECT_TRUE(refused("tvgraph evaluate db --truth classes.csv", 1, "every node here was a seed"));
}

TEST_F(Commands, EvaluateScoresValuesAsTheQueriedOnesDo) {
  out("tvgraph generate clusters --clusters 3 --size 40 --truth truth.tsv --labels known.tsv | tvgraph ingest db - && "
      "tvgraph learn db --labels known.tsv --method lp --iterations 5");
  auto truth = labels_in(out("cat truth.tsv"));
  for (const auto& [node, label] : labels_in(out("cat known.tsv"))) truth.erase(node);
  const auto learned = labels_in(out("tvgraph query db --all"));
  double sum = 0;
  double squares = 0;
  double errors = 0;
  for (const auto& [node, label] : truth) {
    sum += std::stod(label);
    squares += std::pow(std::stod(label), 2);
    errors += std::pow(std::stod(label) - std::stod(learned.at(node)), 2);
  }
  const std::string scores = out("tvgraph evaluate db --truth truth.tsv --json");
  ASSERT_EQ(truth.size(), 90U);
  EXPECT_NEAR(json_number(scores, "nmse"), errors / squares, 1e-9);
  EXPECT_NEAR(json_number(scores, "rmse"), std::sqrt(errors / 90), 1e-9);
  EXPECT_NEAR(json_number(scores, "r2"), 1 - errors / (squares - sum * sum / 90), 1e-9);
}

TEST_F(Commands, GenerateRmatHasGraph500sSkewAndDependsOnTheSeedAlone) {
  const std::string edges = out("tvgraph generate rmat --scale 10 --edge-factor 64 --seed 5 --threads 1");
  EXPECT_TRUE(edges == out("tvgraph generate rmat --scale 10 --edge-factor 64 --seed 5 --threads 3"));
  EXPECT_FALSE(edges == out("tvgraph generate rmat --scale 10 --edge-factor 64 --seed 6"));
  std::vector<double> out_degree(1024);
  double loops = 0;
  const TextTable rows = split_table(edges);
  for (const auto& row : rows) {
    ++out_degree.at(std::stoul(row[0]));
    loops += row[0] == row[1] ? 1 : 0;
  }
  ASSERT_EQ(rows.size(), 65536U);
  // At each of ten levels an edge goes to the upper half with chance A + B, and to the diagonal with chance A + D.
  const auto hub = std::max_element(out_degree.begin(), out_degree.end());
  EXPECT_NEAR(*hub, 65536 * std::pow(0.57 + 0.19, 10), 250);
  EXPECT_NEAR(loops, 65536 * std::pow(0.57 + 0.05, 10), 100);
  EXPECT_NE(hub, out_degree.begin()) << "the ids are not shuffled";
}

TEST_F(Commands, GenerateCommunitiesMixesThemAsAskedAndSkewsTheDegrees) {
  const std::string generate = "tvgraph generate communities --nodes 3001 --communities 4 --mixing 0.2 ";
  const std::string edges = out(generate + "--truth truth.tsv --labels known.tsv --features x.tsv --dimensions 128");
  EXPECT_TRUE(edges == out(generate + "--threads 1"));
  const std::map<std::string, std::string> truth = labels_in(out("cat truth.tsv"));
  EXPECT_EQ(truth.size(), 3001);
  const std::map<std::string, std::string> known = labels_in(out("cat known.tsv"));
  EXPECT_EQ(known.size(), 4 * 8);
  EXPECT_TRUE(std::ranges::includes(truth, known));

  double across = 0;
  std::map<std::string, int> degrees;
  for (const std::vector<std::string>& ends : split_table(edges)) {
    across += truth.at(ends[0]) != truth.at(ends[1]) ? 1 : 0;
    for (const std::string& end : ends) ++degrees[end];
  }
  EXPECT_NEAR(across / (15 * 3001), 0.2 * 3 / 4, 0.01);
  int most = 0;
  for (const auto& [node, degree] : degrees) most = std::max(most, degree);
  EXPECT_NEAR(most, 30 * 750 * std::pow(750, -1 / 2.5), 150) << "the chance that u^2.5 is under 1 / 750";

  out("tvgraph ingest db --features x.tsv && tvgraph learn db --labels known.tsv --method poisson-tv");
  EXPECT_GT(json_number(out("tvgraph evaluate db --truth truth.tsv --json"), "accuracy"), 0.9);
  EXPECT_TRUE(refused(generate + "--dimensions 3", 2, "--features"));
  EXPECT_TRUE(refused(generate + "--skew 0.5", 2, "--skew"));
}

TEST_F(Commands, GenerateClustersPlantsOneLabelInEach) {
  const TextTable edges = split_table(
      out("tvgraph generate clusters --clusters 4 --size 100 --seed 3 --truth truth.tsv --labels known.tsv"));
  const auto truth = labels_in(out("cat truth.tsv"));
  std::map<std::string, int> sizes;
  for (const auto& [node, label] : truth) ++sizes[label];
  std::map<std::string, int> seeds;
  for (const auto& [node, label] : labels_in(out("cat known.tsv"))) seeds[label] += label == truth.at(node) ? 1 : 0;
  ASSERT_EQ(sizes.size(), 4U);
  for (const auto& [label, size] : sizes) EXPECT_EQ(std::pair(size, seeds[label]), std::pair(100, 10));

  std::map<std::string, std::set<std::string>> neighbours;
  std::size_t joining = 0;
  for (const auto& edge : edges) {
    neighbours[edge[0]].insert(edge[1]);
    neighbours[edge[1]].insert(edge[0]);
    joining += truth.at(edge[0]) != truth.at(edge[1]) ? 1 : 0;
  }
  EXPECT_EQ(neighbours.size(), 400U);
  for (const auto& [node, around] : neighbours) EXPECT_LE(around.size(), 8U);
  EXPECT_GE(joining, 3U);
  EXPECT_LT(joining, edges.size() / 50);
}

}  // namespace
}  // namespace tvgraph::testing
