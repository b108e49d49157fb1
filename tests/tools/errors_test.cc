// Bad input and bad usage get one clear line, and change nothing.
#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

using Errors = InADirectory;

struct Case {
  std::string given;
  std::string words;
};

// All that the store can be seen to hold.
constexpr const char* kContents = "tvgraph check db && tvgraph query db --all && cksum db/*.sst && find db -type d";

TEST_F(Errors, BadEdgesLeaveAStoreAsItWasAndMakeNoNewOne) {
  make_store();
  const std::string before = out(kContents);
  const Case cases[] = {
      {"a,b,1\nb,c,-0.3\n", R"(bad.csv:2: weight "-0.3" is negative)"},
      {"a,b,1\nb,c,1\nc,d,nan\n", R"(bad.csv:3: weight "nan")"},
      {"a,b,1\nb,c,inf\n", R"(bad.csv:2: weight "inf")"},
      {"a,b,1\nb,c,1\nc,d,heavy\n", R"(bad.csv:3: weight "heavy")"},
      {"a,b\nb,c\nlonely\nc,d\n", "bad.csv:3:"},
      {"a,b\n,c\n", "bad.csv:2:"},
      {"a,b\nb," + std::string(4097, 'x') + "\n", "bad.csv:2:"},
      {"", "bad.csv: "},
      {"# nothing\nsource,target\n", "bad.csv: no edges"},
  };
  for (const Case& each : cases) {
    SCOPED_TRACE(each.given.substr(0, 40));
    scratch.write("bad.csv", each.given);
    EXPECT_TRUE(refused("tvgraph ingest db bad.csv --replace", 1, each.words));
  }
  EXPECT_TRUE(refused("printf 'a b 1\\nb c -1\\n' | tvgraph ingest db - --append", 1, "stdin:2: weight"));
  EXPECT_TRUE(refused("tvgraph ingest new bad.csv", 1, "no edges"));
  EXPECT_FALSE(exists("new"));
  EXPECT_TRUE(refused("tvgraph ingest db edges.csv missing.csv --replace", 1, "missing.csv: "));
  EXPECT_TRUE(refused("tvgraph ingest db edges.csv --replace --weight calls", 1, "calls"));
  EXPECT_TRUE(refused("tvgraph ingest db edges.csv", 1, "--append or --replace"));
  EXPECT_EQ(out(kContents), before);
}

TEST_F(Errors, BadLabelsLeaveTheEarlierResult) {
  make_store();
  const std::string before = out(kContents);
  const Case cases[] = {
      {"node,label\n", "bad.csv: no node has a label"},
      {"node,label\nalice,\n", "bad.csv: no node has a label"},
      {"node,label\nnobody,1\n", R"(no labelled node is in the graph; of 1, the first is "nobody" on line 2)"},
      {"node,label\nbob,1\nalice,1\nbob,2\n", R"(bad.csv:4: node "bob" is labelled "2" here and "1" on line 2)"},
      {"node,label\nbob,1.5\nalice,tall\n", R"(bad.csv:3: label "tall")"},
      {"node,label\nbob,1.5\nalice,inf\n", R"(bad.csv:3: label "inf")"},
  };
  for (const Case& each : cases) {
    scratch.write("bad.csv", each.given);
    EXPECT_TRUE(refused("tvgraph learn db --labels bad.csv --task regress", 1, each.words)) << each.given;
  }
  EXPECT_TRUE(refused("tvgraph learn db --labels missing.csv", 1, "missing.csv: "));
  EXPECT_TRUE(refused("tvgraph learn db --labels classes.csv --label-column sport", 1, "sport"));
  EXPECT_EQ(out(kContents), before);
}

TEST_F(Errors, LabelledNodesThatTheGraphLacksAreOnlyAWarning) {
  const Outcome outcome = sh("printf 'alice,a\\nAlice,b\\nx,b\\n' | tvgraph run edges.csv --labels - --method lp");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(has(outcome.err, "warning: stdin: 2 labelled nodes are not in the graph"));
}

TEST_F(Errors, BadUsageIsRefusedBeforeTheStoreIsTouched) {
  make_store();
  const std::string before = out("cksum db/*");
  const std::string learn = "learn db --labels values.csv ";
  const Case cases[] = {
      {"", "a command is needed"},
      {"lern db", "lern"},
      {"generate", "a command is needed"},
      {"generate rmat", "--scale"},
      {"generate rmat --scale 0", "--scale"},
      {"generate clusters --clusters 2 --size x", "--size"},
      {"ingest db", "EDGES"},
      {"ingest db edges.csv --append --replace", "do not go together"},
      {"ingest db edges.csv --append --weight 3 --unweighted", "do not go together"},
      {"ingest db edges.csv --append --duplicates first", "max, sum, min or mean"},
      {"ingest db edges.csv --append --format doc", "doc"},
      {"ingest db - - --append", "standard input"},
      {"learn db", "--labels"},
      {learn + "--bogus", "--bogus"},
      {learn + "extra", "extra"},
      {learn + "--method magic", "magic"},
      {learn + "--method lp --method tv", "--method"},
      {learn + "--task guess", "--task"},
      {learn + "--name ''", "--name"},
      {learn + "--iterations 0", "--iterations"},
      {learn + "--iterations 1.5", "--iterations"},
      {learn + "--iterations -3", "--iterations"},
      {learn + "--epsilon -1", "--epsilon"},
      {learn + "--epsilon nan", "--epsilon"},
      {learn + "--tolerance 0", "--tolerance"},
      {learn + "--checkpoint-seconds -1", "--checkpoint-seconds"},
      {learn + "--threads 0", "--threads"},
      {learn + "--memory 127M", "at least 128M"},
      {learn + "--memory lots", "--memory"},
      {learn + "--io fast", "--io"},
      {learn + "--method tv --epsilon 1 --lambda 1", "give one"},
      {"query db", "--all"},
      {"query db alice --all", "--all"},
      {"query db alice --format xml", "tsv, csv, jsonl or parquet"},
      {"query db alice --top 0", "--top"},

      {"remove db", "--name"},
      {"info db --memory 1M", "at least 128M"},
  };
  for (const Case& each : cases) EXPECT_TRUE(refused("tvgraph " + each.given, 2, each.words)) << each.given;
  EXPECT_EQ(out("cksum db/*"), before);
}

TEST_F(Errors, AFlagThatTheMethodCannotUseIsNeverIgnored) {
  scratch.write("shares.csv", "label,share\ncycling,1\nrowing,1\n");
  out("tvgraph ingest db edges.csv");
  const Case takers[] = {
      {"--epsilon 0.1", " tv nesterov nesterov-accelerated message-passing "},
      {"--lambda 0.1", " tv "},
      {"--mu 0.1", " nesterov nesterov-accelerated message-passing "},
      {"--kappa 0.9", " nesterov-accelerated "},
      {"--consensus-rounds 2", " message-passing "},
      {"--class-shares shares.csv", ""},
  };
  for (const Case& flag : takers) {
    for (const std::string method : {"tv", "lp", "nesterov", "nesterov-accelerated", "message-passing"}) {
      const std::string command =
          "tvgraph learn db --labels classes.csv --iterations 2 --method " + method + " " + flag.given;
      if (has(flag.words, " " + method + " ")) {
        EXPECT_EQ(sh(command).status, 0) << command;
      } else {
        EXPECT_TRUE(refused(command, 2, flag.given.substr(0, flag.given.find(' ')) + " is of no use")) << command;
      }
    }
  }
}

TEST_F(Errors, WhatIsNoStoreIsRefusedUntouchedByEveryCommand) {
  out("tvgraph ingest newer edges.csv && echo 'tvgraph store, format 999' > newer/TVGRAPH && "
      "cp -r newer rocks && rm rocks/TVGRAPH && mkdir photos && echo x > photos/cat.jpg");
  const std::string listing = "find . -printf '%p %s %T@\\n' | sort";
  const std::string before = out(listing);
  const Case stores[] = {{"newer", "format 999, which is newer"},
                         {"rocks", "not a tvgraph store"},
                         {"photos", "not a tvgraph store"},
                         {"edges.csv", "a store is a directory"},
                         {"no/where", "no/where: "}};
  for (const Case& store : stores) {
    for (const std::string command : {"ingest $DB edges.csv --replace", "learn $DB --labels classes.csv",
                                      "query $DB --all", "info $DB", "check $DB", "remove $DB --name default"}) {
      EXPECT_TRUE(refused("DB=" + store.given + "; tvgraph " + command, 1, store.words)) << command;
    }
  }
  EXPECT_TRUE(refused("tvgraph learn typo --labels classes.csv", 1, "there is no store here"));
  EXPECT_EQ(out(listing), before);
}

TEST_F(Errors, ADamagedStoreFailsItsCheckAndItsQueries) {
  make_store();
  EXPECT_EQ(json_text(out("tvgraph check db --json"), "ok"), "true");
  out("sed -i s/cycling/cycLing/ db/*.sst");
  EXPECT_TRUE(refused("tvgraph check db", 1, "db: the store is damaged"));
  EXPECT_TRUE(refused("tvgraph query db bob", 1, "db: the store is damaged"));
}

TEST_F(Errors, OutputThatCannotBeWrittenIsAFailure) {
  make_store();
  EXPECT_TRUE(refused("tvgraph query db --all > /dev/full", 1, "standard output: cannot write"));
  EXPECT_TRUE(refused("tvgraph query db --all >&-", 1, "standard output: cannot write"));
  EXPECT_TRUE(refused("tvgraph generate clusters --clusters 2 --size 9 --truth no/where", 1, "no/where: cannot write"));
  EXPECT_TRUE(refused("tvgraph ingest new edges.csv --temp-dir no/where", 1, "--temp-dir"));
}

}  // namespace
}  // namespace tvgraph::testing
