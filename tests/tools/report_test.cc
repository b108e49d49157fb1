// The report, and the paper's figures.
#include <unistd.h>

#include <regex>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

class Report : public InADirectory {
 protected:
  // What probe.html finds in report.html.
  std::string open_in_chromium(bool dark) const {
    scratch.write("probe.html", read_file(TVGRAPH_SOURCE_DIR "/tests/tools/probe.html"));
    const std::string encoded = out(
        std::string("chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
                    "--disable-background-networking --disable-component-update --user-data-dir=profile ") +
        (::geteuid() == 0 ? "--no-sandbox " : "") + "--blink-settings=preferredColorScheme=" + (dark ? "0" : "1") +
        R"( --allow-file-access-from-files --dump-dom "file://$PWD/probe.html" | sed -n 's/^<pre>\(.*\)<.pre>/\1/p')");
    std::string json;
    for (std::size_t i = 0; i < encoded.size(); i += encoded[i] == '%' ? 3 : 1)
      json += encoded[i] == '%' ? static_cast<char>(std::stoi(encoded.substr(i + 1, 2), nullptr, 16)) : encoded[i];
    return json;
  }

  // The words of a section of the report, a blank between any two.
  std::string words_of(const std::string& id, const std::string& flags = "") const {
    return out("tvgraph report db --output - " + flags + " | tr '\\n' ' ' | sed -E 's/.*<section id=\"" + id +
               "\">//; s/<.section>.*//; s/<[^>]*>/ /g; s/ +/ /g'");
  }
};

TEST_F(Report, ShowsItsPlotsAndLabelsAsTypedInChromium) {
  if (sh("command -v chromium").status != 0) GTEST_SKIP() << "chromium is not installed";
  const std::string hostile = "</title></svg><script>document.body.remove()</script>";
  scratch.write("more.csv", "source,target\nerin," + hostile + "\n");
  scratch.write("known.csv", "node,label\nalice,<b>R&D</b>\nfrank,a  &amp;  b\n");
  scratch.write("truth.csv", "node,label\nbob,<b>R&D</b>\ncarol,<b>R&D</b>\ndave,<b>R&D</b>\nerin,a  &amp;  b\n");
  out("tvgraph ingest db edges.csv more.csv && tvgraph learn db --labels known.csv --method tv");
  out("tvgraph report db --output report.html --truth truth.csv");

  const std::string page = open_in_chromium(false);
  EXPECT_EQ(json_number(page, "dots"), 7);
  EXPECT_EQ(json_number(page, "places"), 7);
  EXPECT_EQ(json_number(page, "colours"), 3);
  EXPECT_EQ(json_number(page, "seeds"), 2);
  EXPECT_EQ(json_number(page, "curves"), 3);  // the objective, its bound and their gap
  EXPECT_EQ(json_number(page, "class_bars"), 2);
  EXPECT_GE(json_number(page, "confidence_bars"), 1);
  EXPECT_EQ(json_text(page, "legend"), "<b>R&D</b>|a  &amp;  b|unreached");
  EXPECT_TRUE(has(json_text(page, "tips"), hostile + ": a  &amp;  b"));
  EXPECT_EQ(json_text(page, "matrix"), "2|1|66.7%|0|1|100%");
  EXPECT_EQ(json_text(page, "unreached"), "2|yan");
  EXPECT_EQ(json_number(page, "foreign"), 0);
  EXPECT_EQ(json_number(page, "loaded"), 0);
  EXPECT_EQ(json_text(page, "overflow"), "false");
  EXPECT_GT(json_number(page, "paper"), json_number(page, "ink") + 0.7);

  const std::string dark = open_in_chromium(true);
  EXPECT_GT(json_number(dark, "ink"), json_number(dark, "paper") + 0.7);
}

TEST_F(Report, SaysWhatWasRunAndWhenItIsStale) {
  out("tvgraph ingest db edges.csv && tvgraph learn db --labels classes.csv --method nesterov --iterations 7 --name n");
  EXPECT_TRUE(has(words_of("run", "--name n"), "iterations 7 , labels classes.csv , method nesterov"));
  EXPECT_TRUE(has(words_of("convergence", "--name n"), "stopped at its limit, after 7 iterations"));
  out("echo zoe,new | tvgraph ingest db - --append");
  EXPECT_TRUE(has(out("tvgraph report db --name n --output -"), "has grown since it was learned, by 1 node"));
  EXPECT_TRUE(refused("tvgraph report db --output r.html", 1, "default"));
  EXPECT_TRUE(refused("tvgraph report db --output r.html --label-column 2", 2, "--truth"));
  EXPECT_EQ(out("ls | grep -c html || true"), "0\n");
}

TEST_F(Report, ListsASeedThatItsNeighboursOutvote) {
  out("for a in 1 2 3 4 5 6; do for b in 1 2 3 4 5 6; do echo $a $b; done; done | tvgraph ingest db -");
  scratch.write("known.csv", "node,label\n1,red\n2,red\n3,red\n4,red\n5,blue\n");
  out("tvgraph learn db --labels known.csv --method tv --epsilon 0.39");
  EXPECT_TRUE(
      std::regex_search(words_of("contradicted"), std::regex("1 of the 5 seeds.* 5 blue 0.[0-4]. red 0.[5-9]")));
}

TEST_F(Report, CountsTheWeightBetweenTheClassesOfALargeGraph) {
  // Three paths of 2,000 nodes, with every node a seed. Their ends are joined with the weights 7 and 9.
  out("seq 5999 | awk '{ print $1 - 1, $1, $1 == 2000 ? 7 : $1 == 4000 ? 9 : 1 }' | tvgraph ingest db -");
  out("seq 0 5999 | awk '{ print $1, \"part\" int($1 / 2000) }' | tvgraph learn db --labels - --method lp --iterations "
      "1");
  const std::string words = words_of("graph");
  EXPECT_TRUE(has(words, "part2 – part1: 9 part1 – part0: 7 9 7 "));
  EXPECT_TRUE(has(words, "part1 2,000 nodes, 99.6% inside"));  // 3,998 of 4,014
}

TEST_F(Report, HasAHistogramOfAnyValues) {
  out("tvgraph ingest db edges.csv");
  for (const std::string pair :
       {"0 0", "5.5 5.5", "-1e100 1e100", "1e-300 3e-300", "1000000.5 1000000.75", "0.1 2.6"}) {
    out("printf 'node,label\\nalice,%s\\nfrank,%s\\n' " + pair +
        " | tvgraph learn db --labels - --task regress --method lp");
    const std::string words = words_of("values");
    const std::regex bar(R"((\d) nodes? )");
    int nodes = 0;
    const std::string bars = words.substr(words.rfind(" value "));
    for (std::sregex_iterator each(bars.begin(), bars.end(), bar); each != std::sregex_iterator(); ++each)
      nodes += std::stoi((*each)[1]);
    EXPECT_EQ(nodes, 6) << words;
    EXPECT_EQ(out("tvgraph report db --output - | grep -c -w -i -e nan -e inf || true"), "0\n") << pair;
  }
}

TEST_F(Report, ThePapersExperimentMeetsThePublishedErrorAndDrawsThreeFigures) {
  const std::string json = out("tvgraph-paper figures --runs 2 --json");
  EXPECT_LT(json_number(json, "nesterov_accelerated"), 2.1e-4);
  EXPECT_GT(json_number(json, "lp"), 10 * json_number(json, "nesterov_accelerated"));
  EXPECT_EQ(out("grep -o 'class=\"seed' figures/graph.svg | wc -l"), "40\n");
  EXPECT_EQ(out("grep -o '<circle cx' figures/labellings.svg | wc -l"), "400\n");
  EXPECT_EQ(out("grep -o '<polyline' figures/nmse.svg | wc -l"), "2\n");
}

}  // namespace
}  // namespace tvgraph::testing
