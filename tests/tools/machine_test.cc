// The program on shared, full and memory-backed file systems, and when its terminal or its reader goes away.
#include <csignal>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

constexpr const char* kEndless = " --labels classes.csv --method lp --iterations 1000000000";

using Machine = InADirectory;

std::string on_tmpfs(const std::string& size, const std::string& commands) {
  return "mkdir -p ram && unshare -rm bash -ec 'mount -t tmpfs -o size=" + size + " none ram; " + commands + "'";
}

TEST_F(Machine, AHangupRemovesTheTemporaryStore) {
  Process job(scratch, std::string("mkdir tmp; exec tvgraph run edges.csv --temp-dir tmp") + kEndless);
  wait_until([&] { return sh("ls tmp/*/store/TVGRAPH").status == 0; });
  job.signal(SIGHUP);
  EXPECT_EQ(job.wait().status, 130);
  EXPECT_EQ(out("ls -A tmp"), "");
}

TEST_F(Machine, AnInterruptedJobFailsThoughItsReaderHasGone) {
  out("tvgraph ingest db edges.csv && mkfifo pipe");
  Process job(scratch,
              std::string("exec 3<> pipe 4> pipe 3<&-; exec tvgraph learn db --checkpoint-seconds 0 >&4") + kEndless);
  wait_until([&] { return json_text(out("tvgraph info db --json"), "checkpoints") != "[]"; });
  job.signal(SIGINT);
  EXPECT_EQ(job.wait().status, 130);
}

// Under NFS and FUSE, the lock on this file is all that shows of a writer on another machine.
TEST_F(Machine, AWriterElsewhereKeepsItsStoreAndItsStagedFiles) {
  make_store();
  out("mkdir -p db/staging && touch db/staging/theirs");
  EXPECT_TRUE(refused("flock db/TVGRAPH.lock tvgraph learn db --labels classes.csv", 1, "another"));
  EXPECT_TRUE(exists("db/staging/theirs"));
}

TEST_F(Machine, ATemporaryStoreInUseElsewhereIsNotClearedAway) {
  const std::string theirs = "tmp/tvgraph-temporary-store.abcdef";
  const std::string run = "tvgraph run edges.csv --labels classes.csv --temp-dir tmp";
  out("mkdir -p " + theirs + " && touch " + theirs + "/data && flock " + theirs + "/TVGRAPH.lock " + run);
  EXPECT_TRUE(exists(theirs + "/data"));
  out(run);
  EXPECT_FALSE(exists(theirs));
}

TEST_F(Machine, RemoveWorksOnAFullDisk) {
  if (sh(on_tmpfs("1m", ":")).status != 0) GTEST_SKIP() << "no file system can be mounted here";
  const std::string learn = "tvgraph learn ram/db --labels classes.csv --method lp";
  const Outcome outcome =
      sh(on_tmpfs("8m", "tvgraph ingest ram/db edges.csv; " + learn + "; " + learn + " --name old; " +
                            "! cat /dev/zero > ram/filler; tvgraph remove ram/db --name old; "
                            "tvgraph check ram/db; tvgraph query ram/db bob"));
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_TRUE(has(outcome.out, "bob\tcycling"));
}

TEST_F(Machine, WarnsWhenTemporaryFilesTakeMuchMemory) {
  if (sh(on_tmpfs("1m", ":")).status != 0) GTEST_SKIP() << "no file system can be mounted here";
  const std::string run =
      "tvgraph run --labels known.tsv --method lp --iterations 1 --memory 128M --temp-dir ram > labels ";
  out("printf '0 a\\n1 b\\n' > known.tsv; tvgraph generate rmat --scale 18 > large.tsv; echo '0 1' > small.tsv");
  EXPECT_TRUE(has(sh(on_tmpfs("1g", run + "large.tsv")).err, "--temp-dir"));
  EXPECT_FALSE(has(sh(on_tmpfs("1g", run + "small.tsv")).err, "--temp-dir"));
}

}  // namespace
}  // namespace tvgraph::testing
