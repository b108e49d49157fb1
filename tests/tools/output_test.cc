// What the commands print, and where.
#include <fcntl.h>
#include <unistd.h>

#include "plugin/core/progress_meter.h"
#include "tests/tools/fixture.h"
#include "tools/cli/framework/terminal.h"

namespace tvgraph::testing {
namespace {

using namespace std::chrono_literals;
using Output = InADirectory;

TEST_F(Output, ARunSaysWhatItReadAndLearnedAndHowGoodThatIsAndTheRestOnlyWhenAsked) {
  out("tvgraph generate clusters --clusters 2 --size 200 --known 30 --task classify --labels seeds > graph");
  const std::string plain = sh("tvgraph run graph --labels seeds").err;
  const std::string verbose = sh("tvgraph run graph --labels seeds --verbose").err;
  for (const char* words :
       {"edges from column 1", "read 400 nodes", "learned 2 classes from 60 seeds", "estimated accuracy"}) {
    EXPECT_TRUE(has(plain, words));
    EXPECT_TRUE(has(verbose, words));
  }
  for (const char* words : {"total variation", "seed error", "auto chose", "iteration", "the labels are names"}) {
    EXPECT_FALSE(has(plain, words)) << words;
    EXPECT_TRUE(has(verbose, words));
  }
}

TEST_F(Output, ARunSaysWhenTheEdgesTellNothing) {
  out("tvgraph generate clusters --clusters 1 --size 600 > graph && seq 0 3 599 | awk '{print $1, ($1 * $1 * $1 % 1009 "
      "% "
      "2 ? "
      "\"a\" : \"b\")}' > seeds");
  EXPECT_TRUE(has(sh("tvgraph run graph --labels seeds").err, "not clearly better than guessing"));
}

TEST_F(Output, HelpIsACommandToo) {
  EXPECT_EQ(out("tvgraph help"), out("tvgraph --help"));
  EXPECT_EQ(out("tvgraph help learn"), out("tvgraph learn --help"));
  EXPECT_EQ(out("tvgraph help generate rmat"), out("tvgraph generate rmat --help"));
  EXPECT_TRUE(refused("tvgraph help lern", 2, "lern"));
}

TEST_F(Output, RowsGoToAFileInTheFormatOfItsName) {
  make_store();
  for (const std::string command :
       {"run edges.csv --labels classes.csv", "query db --all", "query db --explain bob", "suggest db"}) {
    for (const auto& [name, format] :
         {std::pair("a.csv", "csv"), {"a.JSONL", "jsonl"}, {"a", "tsv"}, {"a.txt", "tsv"}}) {
      out("tvgraph " + command + " --output " + name);
      EXPECT_EQ(read_file(scratch.path(name)), out("tvgraph " + command + " --format " + format)) << command;
    }
  }
  EXPECT_EQ(out("tvgraph query db bob --output a.csv --format tsv && cat a.csv"), out("tvgraph query db bob"));
  EXPECT_EQ(out("tvgraph query db bob --output a.json --json && cat a.json"), out("tvgraph query db bob --json"));
  EXPECT_EQ(json_number(out("tvgraph run edges.csv --labels classes.csv --output a.csv --json"), "learn/seeds"), 2);
}

TEST_F(Output, AFileIsNeverHalfWrittenNorAnInputReplaced) {
  make_store();
  scratch.write("old.tsv", "old");
  const std::string before = out("cksum *.?sv");
  EXPECT_TRUE(refused("tvgraph run edges.csv --labels absent.csv --output old.tsv", 1, "absent.csv"));
  EXPECT_TRUE(refused("tvgraph query db --all --name absent --output old.tsv", 1, "absent"));
  EXPECT_TRUE(refused("tvgraph run edges.csv --labels classes.csv --output ./classes.csv", 2, "would replace it"));
  EXPECT_TRUE(refused("tvgraph run - --labels classes.csv --output edges.csv < edges.csv", 2, "would replace it"));
  EXPECT_TRUE(refused("tvgraph query db --nodes classes.csv --output classes.csv", 2, "would replace it"));
  out("tar cf d.tar edges.csv && ln -s old.tsv link && tvgraph generate clusters --clusters 2 --size 99 --labels s | "
      "tvgraph ingest big - && tvgraph learn big --labels s");
  EXPECT_TRUE(refused("tvgraph run d.tar/edges.csv --labels classes.csv --output d.tar", 2, "would replace it"));
  EXPECT_TRUE(refused("tvgraph report db --truth classes.csv --output classes.csv", 2, "would replace it"));
  EXPECT_TRUE(refused("tvgraph query db --all --output db/CURRENT", 2, "belongs to a store"));
  EXPECT_TRUE(refused("ulimit -f 1; tvgraph query big --all --output link", 1, "cannot write"));
  EXPECT_TRUE(refused("tvgraph query db --all --output new.csv.gz", 2, "new.csv.gz"));
  EXPECT_EQ(sh("tvgraph run edges.csv --labels classes.csv --output no/where.csv").err,
            "tvgraph: no/where.csv: cannot write: No such file or directory\n");
  EXPECT_EQ(out("cksum *.?sv"), before);
  EXPECT_EQ(out("find . -name '*partial*'"), "");
}

TEST_F(Output, ProgressComesAsLinesWhenStandardErrorIsAFile) {
  const int saved = ::dup(STDERR_FILENO);
  const int log = ::open(scratch.path("log").c_str(), O_WRONLY | O_CREAT, 0600);
  ::dup2(log, STDERR_FILENO);
  {
    cli::Terminal terminal({.between_lines = 5ms});
    terminal.progress({"sorting", "edges", 25, 100});
    wait_until([&] {
      return static_cast<bool>(has(read_file(scratch.path("log")), "tvgraph: sorting 25%\ntvgraph: sorting 25%\n"));
    });
  }
  ::dup2(saved, STDERR_FILENO);
  ::close(saved);
  ::close(log);
  EXPECT_FALSE(has(read_file(scratch.path("log")), "\r"));
}

TEST(ProgressMeter, GivesTheRateOfThisStageAndTheTimeLeft) {
  const core::ProgressMeter::Clock::time_point start;
  core::ProgressMeter meter(start);
  EXPECT_EQ(meter.describe(start + 75s, false), "working for 1:15");
  meter.update({"learning", "iterations", 100, 1000}, start + 80s);
  meter.update({"learning", "iterations", 400, 1000}, start + 110s);
  EXPECT_EQ(meter.describe(start + 110s, false), "learning 40%  10 iterations/s  1:00 left");
}

}  // namespace
}  // namespace tvgraph::testing
