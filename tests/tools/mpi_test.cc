// tvgraph-mpi under a real mpirun, on this machine alone.

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

constexpr const char* kSharedMemory = "--mca btl self,vader";
constexpr const char* kLoopback = "--mca btl self,tcp --mca btl_tcp_if_include lo";

class Mpi : public InADirectory {
 protected:
  // Open MPI leaves allocations behind, and its plugins are gone before their names can be matched.
  static std::string mpirun(const std::string& transport = kSharedMemory) {
    return fmt::format(
        "env ASAN_OPTIONS=detect_leaks=0 TMPDIR=\"$PWD\" OMPI_MCA_orte_execute_quiet=1 "
        "mpirun --oversubscribe {} --mca pml ob1 --mca osc sm "
        "$(mpirun --version | grep -q ' 4[.]' && echo --mca oob_tcp_if_include lo) "  // version 5 refuses it
        "--mca odls_base_sigkill_timeout 0 {}",
        ::geteuid() == 0 ? "--allow-run-as-root" : "", transport);
  }
  static std::string learn(int ranks, const std::string& flags, const std::string& transport = kSharedMemory) {
    return fmt::format("{} -n {} tvgraph-mpi learn db {}", mpirun(transport), ranks, flags);
  }

  // The last rank runs a command of its own. mpirun's ":" would do that, but it crashes Open MPI 5.0.7.
  static std::string all_but_last(int ranks, const std::string& flags, const std::string& last) {
    return fmt::format("{} -n {} bash -c '[ $OMPI_COMM_WORLD_RANK = {} ] || exec tvgraph-mpi learn db {}; {}'",
                       mpirun(), ranks, ranks - 1, flags, last);
  }

  // Makes "db" anew from an R-MAT graph, with seeds on its first nodes.
  void make_hubs() const {
    out("tvgraph generate rmat --scale 11 > hubs.tsv && tvgraph ingest db hubs.tsv --replace && "
        "awk 'NR <= 60 && !seen[$1]++ { print $1, NR % 3 > \"classes.csv\"; print $1, NR / 7 > \"values.csv\" }' "
        "hubs.tsv");
  }

  std::string table() const { return out("tvgraph query db --all --format csv"); }

  std::string alone(const std::string& flags) const {
    out("tvgraph learn db " + flags);
    std::string expected = table();
    out("tvgraph remove db --name default");
    return expected;
  }

  // The largest difference between a node's value in the store and in an earlier table.
  double distance_from(const std::string& earlier) const {
    const TextTable before = split_table(earlier, ',');
    const TextTable now = split_table(table(), ',');
    double largest = 0;
    for (std::size_t i = 1; i < before.size(); ++i) {
      if (before[i] != now.at(i)) largest = std::max(largest, std::abs(std::stod(before[i][1]) - std::stod(now[i][1])));
    }
    return largest;
  }

  bool has_checkpoint() const { return json_text(out("tvgraph info db --json"), "checkpoints") != "[]"; }
};

class MpiRanks : public Mpi, public ::testing::WithParamInterface<int> {
 protected:
  void expect_every_method_agrees() const {
    for (const char* flags :
         {"--labels classes.csv --method lp --iterations 5",
          "--labels values.csv --method nesterov --epsilon 0.1 --iterations 5",
          "--labels classes.csv --method nesterov-accelerated --iterations 5",
          "--labels values.csv --method message-passing --epsilon 0.1 --iterations 3 --consensus-rounds 3",
          "--labels values.csv --method tv --epsilon 0.1 --iterations 12", "--labels classes.csv --method poisson-tv",
          "--labels classes.csv", "--labels values.csv"}) {
      const std::string expected = alone(flags);
      EXPECT_EQ(json_number(out(learn(GetParam(), flags) + " --json"), "ranks"), GetParam());
      EXPECT_TRUE(table() == expected) << flags;
    }
  }
};

TEST_P(MpiRanks, GiveTheBitsOfOneProcessOnAGraphWithHubs) {
  make_hubs();
  expect_every_method_agrees();
}

TEST_P(MpiRanks, GiveTheBitsOfOneProcessOnFewerNodesThanRanks) {
  scratch.write("classes.csv", "a,x\nb,y\n");
  scratch.write("values.csv", "a,0.5\nb,2\n");
  out(GetParam() > 3 ? "printf 'a b\\nb c\\nc d\\na d\\n' | tvgraph ingest db -" : "echo a b | tvgraph ingest db -");
  expect_every_method_agrees();
}

INSTANTIATE_TEST_SUITE_P(Of, MpiRanks, ::testing::Values(1, 2, 3, 9), ::testing::PrintToStringParamName());

TEST_F(Mpi, WeighsTheEvidenceAsOneProcessDoes) {
  out("cp '" TVGRAPH_SOURCE_DIR
      "'/examples/fraud/* . && tvgraph ingest db payments.csv --features accounts.csv && "
      "grep -v fine reviewed.csv > known.csv");
  for (const char* flags : {"--labels reviewed.csv", "--labels reviewed.csv --task multilabel", "--labels known.csv"}) {
    const std::string expected = alone(flags);
    EXPECT_TRUE(has(out(learn(2, flags) + " --json"), "features")) << flags;
    EXPECT_TRUE(table() == expected) << flags;
  }
}

TEST_F(Mpi, LearnsFromTablesAndTimesAsOneProcessDoes) {
  out("cp '" TVGRAPH_SOURCE_DIR "'/examples/fraud/* . && tvgraph ingest db --schema bank.json");
  for (const char* flags : {"--labels verdicts.csv --time-column decided_at", "--labels reviewed.csv"}) {
    const std::string expected = alone(flags);
    EXPECT_TRUE(has(out(learn(2, flags) + " --json"), "payment.amount")) << flags;
    EXPECT_TRUE(table() == expected) << flags;
  }
}

// Several bands, so that some are a rank's own and some stripes are computed while messages move.
TEST_F(Mpi, AgreesOverTcpAndSendsOnlyTheBoundary) {
  out("tvgraph generate clusters --clusters 40 --size 7000 --labels values.csv | tvgraph ingest db -");
  const std::string flags = "--labels values.csv --method nesterov --iterations 4";
  const std::string expected = alone(flags);
  const double by_arcs = json_number(out(learn(2, flags + " --json", kLoopback)), "bytes_exchanged");
  EXPECT_TRUE(table() == expected);
  const double by_modulo = json_number(out(learn(2, flags + " --json --split modulo", kLoopback)), "bytes_exchanged");
  EXPECT_LT(distance_from(expected), 1e-5);

  // x and s cross once an iteration, and the result once. By modulo every node has a neighbour on the other rank; by
  // arcs only those of the one cluster that is cut, and the ends of a join.
  constexpr double kBytesPerNode = (2 * 4 + 1) * sizeof(float);
  EXPECT_EQ(by_modulo, 280000 * kBytesPerNode);
  EXPECT_GT(by_arcs, 0);
  EXPECT_LE(by_arcs, 7012 * kBytesPerNode);
}

// Ten classes make rows of 40 bytes, and a page of the star's leaves is more than one message holds.
TEST_F(Mpi, AgreesWhenAPageOfUnpaddedRowsTakesSeveralMessages) {
  out("seq -f 'hub %.0f' 20000 | tvgraph ingest db - && seq 10 | sed 's/.*/&,class&/' > classes.csv");
  const std::string flags = "--labels classes.csv --method lp --iterations 3";
  const std::string expected = alone(flags);
  out(learn(2, flags));
  EXPECT_TRUE(table() == expected);
}

TEST_F(Mpi, AgreesUpToRoundingWhenSplitByModulo) {
  make_hubs();
  const std::string flags = "--labels values.csv --method tv --epsilon 0.1 --iterations 12";
  const std::string expected = alone(flags);
  out(learn(3, flags + " --split modulo"));
  EXPECT_LT(distance_from(expected), 1e-9);
}

// 1,500 classes make a row of 6 KB, so that neither the state nor the halo fits the least budget.
TEST_F(Mpi, AgreesWhenStateAndHaloAreOnDisk) {
  out("tvgraph generate clusters --clusters 1500 --size 6 --known 1 --task classify --labels classes.csv | tvgraph "
      "ingest db -");
  const std::string flags = "--labels classes.csv --method lp --iterations 2";
  const std::string expected = alone(flags);
  const double read = json_number(out(learn(2, flags + " --split modulo --memory 128M --json")), "bytes_read");
  EXPECT_GT(read, 9000 * 6000);
  EXPECT_TRUE(table() == expected);
}

TEST_F(Mpi, ResumesWithOtherRanksAfterOneIsKilled) {
  make_hubs();
  const std::string flags = "--labels values.csv --method nesterov --epsilon 0.1 --iterations 400";
  const std::string expected = alone(flags);
  const std::string saving = flags + " --checkpoint-seconds 0";
  Process job(scratch, all_but_last(3, saving, "echo $$ > victim; exec tvgraph-mpi learn db " + saving));
  wait_until([&] { return has_checkpoint(); });
  ASSERT_EQ(::kill(std::stoi(read_file(scratch.path("victim"))), SIGKILL), 0);
  EXPECT_NE(job.wait().status, 0);
  wait_until([&] { return sh("flock -n db true").status == 0; });
  EXPECT_EQ(sh("tvgraph check db").status, 0);

  out("cp -r db one.db && tvgraph learn one.db --resume " + flags);
  EXPECT_TRUE(out("tvgraph query one.db --all --format csv") == expected);
  EXPECT_TRUE(has(sh(learn(2, flags + " --resume")).err, "resuming"));
  EXPECT_TRUE(table() == expected);
  EXPECT_EQ(out("find db -mindepth 1 -type d"), "");
}

TEST_F(Mpi, TakesACopyOfTheStoreAndRefusesAnotherGraph) {
  out("tvgraph ingest db edges.csv && tvgraph ingest twin edges.csv && sed s/0.5/0.6/ edges.csv | tvgraph ingest other "
      "-");
  scratch.write("shares.csv", "cycling,1\nrowing,2\n");
  const std::string expected = alone("--labels classes.csv --class-shares shares.csv");
  // The second rank has neither file, and the first has its labels from a pipe.
  const auto beside = [&](const std::string& store) {
    return sh(
        all_but_last(2, "--labels - --class-shares shares.csv", "exec tvgraph-mpi learn " + store + " --labels none") +
        " < classes.csv");
  };
  EXPECT_EQ(beside("twin").status, 0);
  EXPECT_EQ(table(), expected);
  const Outcome refusal = beside("other");
  EXPECT_EQ(refusal.status, 1);
  EXPECT_EQ(refusal.err.substr(0, refusal.err.find("-----")),  // from there on mpirun speaks
            "tvgraph: rank 1: other: this store's graph is not the one that rank 0 has; copy rank 0's store here\n");
}

TEST_F(Mpi, StopsAllRanksWithOneMessage) {
  make_store();
  const std::string before = table();
  scratch.write("bad.csv", "node,label\nalice,x\nalice,y\n");
  const auto with_third = [](const std::string& flags) {
    return all_but_last(3, "--labels classes.csv", "exec tvgraph-mpi learn db --labels classes.csv " + flags);
  };
  for (const auto& [command, status, words] :
       {std::tuple<std::string, int, std::string>(learn(2, "--labels classes.csv --method none"), 2, "--method takes"),
        {learn(2, "--labels missing.csv"), 1, "missing.csv"},
        {learn(2, "--labels bad.csv"), 1, "alice"},
        {with_third("--iterations 3"), 2, "rank 2: --iterations"},
        {with_third("--temp-dir nowhere"), 1, "rank 2: nowhere"}}) {
    const Outcome outcome = sh(command);
    EXPECT_EQ(outcome.status, status) << outcome;
    const TextTable lines = split_table(outcome.err, '\n');
    const auto says = [wanted = words](const auto& line) {
      return !line.empty() && line[0].find(wanted) != std::string::npos;
    };
    EXPECT_EQ(std::count_if(lines.begin(), lines.end(), says), 1) << outcome;
  }
  EXPECT_EQ(table(), before);
}

}  // namespace
}  // namespace tvgraph::testing
