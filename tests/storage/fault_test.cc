// Jobs meet a power cut, a failed call and a full disk at every change that they make to the disk.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "algorithms/learn.h"
#include "storage/formats/files.h"
#include "storage/store/check.h"
#include "tests/storage/faulty_disk.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

using Fault = FaultyDisk::Fault;
using Image = FaultyDisk::Image;

constexpr const char* kNoGraph = "no graph";

void add_path(Store& store, int nodes, Existing existing) {
  EdgeList edges(path_of(nodes));
  ingest(store, edges, {.existing = existing}, Context({}));
}

// Keyed rows, which replace stored ones, so that appending them twice does no harm.
void add_tables(Store& store, int accounts, Existing existing) {
  const Scratch files;
  std::string rows = "id,opened,age,sponsor\n";
  for (int i = 0; i < accounts; ++i) rows += fmt::format("{},{},{},{}\n", i, 10 * i, 20 + i % 3, (i + 1) % 3);
  files.write("account.csv", rows);
  files.write(
      "schema.json",
      R"({"tables": {"account": {"file": "account.csv", "key": "id", "time": "opened", "links": {"sponsor": "account"}}}})");
  ingest(store, *open_edge_files({}, {.schema = files.path("schema.json")}), {.existing = existing}, Context({}));
}

void learn_ends(Store& store, const std::string& last, const LearnOptions& options,
                const Context::Limits& limits = {}) {
  LabelList labels({{"n0", "0.5"}, {"n3", last}});
  learn(store, labels, options, Context(limits));
}

struct Job {
  std::string name;
  bool first;  // it starts with no store; the others start with a graph and a result
  // When it has failed, or has not, running it again gives the state that it should have.
  void (*run)(Store&);
  bool of_tables = false;  // it starts with tables instead

  friend std::ostream& operator<<(std::ostream& stream, const Job& job) { return stream << job.name; }
};

const Job kJobs[] = {
    {"Ingest", true, [](Store& store) { add_path(store, 6, Existing::kReplace); }},
    {"Append", false, [](Store& store) { add_path(store, 6, Existing::kAppend); }},
    {"Replace", false, [](Store& store) { add_path(store, 3, Existing::kReplace); }},
    {"IngestTables", true, [](Store& store) { add_tables(store, 4, Existing::kReplace); }},
    {"AppendTables", false, [](Store& store) { add_tables(store, 6, Existing::kAppend); }, true},
    {"Learn", false,
     [](Store& store) {
       learn_ends(store, "7", {.method = Method::kLp, .iterations = 1, .resume = true, .checkpoint_seconds = 0});
     }},
    {"LearnWithStateOnDisk", false,
     [](Store& store) { learn_ends(store, "7", {.method = Method::kLp, .iterations = 1}, {.workspace = 64}); }},
    {"Remove", false,
     [](Store& store) {
       if (!store.catalog().results.empty()) store.remove_result("default");
     }},
};

class Faults : public ::testing::TestWithParam<Job> {
 protected:
  Faults() {
    if (!GetParam().first) {
      Store store(path, Access::kCreate, without_syncs());
      (GetParam().of_tables ? add_tables : add_path)(store, 4, Existing::kRefuse);
      if (!GetParam().of_tables) learn_ends(store, "2", {.method = Method::kLp, .iterations = 3});
    }
    if (!GetParam().first) start = files_in(path);
    old_state = state();
    run(without_syncs());
    new_state = state();
    EXPECT_NE(old_state, new_state);
    new_tables = count_tables();
  }

  void run(const DatabaseOptions& options) const {
    Store store(path, GetParam().first ? Access::kCreate : Access::kWrite, options);
    GetParam().run(store);
  }

  void restore(const Image& image) const {
    std::filesystem::remove_all(path);
    if (image) write_files(path, *image);
  }

  // What a reader finds in a store that passes its check, or the error that it meets.
  std::string state(bool thorough = true) const {
    try {
      if (!thorough) return stored_contents(Store(path, Access::kVerify));
      check_store(Store(path, Access::kVerify), Context({}));
      return stored_contents(Store(path, Access::kRead));
    } catch (const StoreError& error) {
      const std::string message = error.what();
      const bool none = message.find("holds no graph") != message.npos || message.find("no store here") != message.npos;
      return none ? kNoGraph : message;
    }
  }

  long count_tables() const {
    return std::count_if(std::filesystem::directory_iterator(path), {},
                         [](const auto& entry) { return entry.path().extension() == ".sst"; });
  }

  void expect_next_run_succeeds() const {
    ASSERT_NO_THROW(run(without_syncs()));
    ASSERT_EQ(stored_contents(Store(path, Access::kRead)), new_state);
    ASSERT_EQ(count_tables(), new_tables) << "something of the broken run is left";
  }

  void fail_each_change(Fault fault) const {
    std::size_t failures = 0;
    for (std::size_t change = 0;; ++change) {
      restore(start);
      FaultyDisk disk(path);
      disk.fail(change, fault);
      const bool failed = throws<StoreError>("injected", [&] { run(disk.options()); });
      if (disk.failed_change().empty()) break;
      SCOPED_TRACE(std::to_string(change) + ": " + disk.failed_change());
      // A failure outside the staging directory may leave RocksDB unsure of what it recorded, so there the power is cut
      // afterwards too.
      const bool staged = disk.failed_change().find("staging/") != std::string::npos;
      const std::set<Image> images = staged ? std::set<Image>() : disk.after_power_cut();
      failures += failed ? 1 : 0;

      const auto expect_whole = [&](bool thorough) {
        const std::string found = state(thorough);
        ASSERT_TRUE(found == new_state || (failed && found == old_state)) << found;
      };
      ASSERT_NO_FATAL_FAILURE(expect_whole(true));
      if (!staged) {
        ASSERT_NO_FATAL_FAILURE(expect_next_run_succeeds());
      }
      for (const Image& image : images) {
        restore(image);
        ASSERT_NO_FATAL_FAILURE(expect_whole(false));
      }
    }
    EXPECT_GT(failures, 10U);
  }

  Scratch scratch;
  std::string path = scratch.path("db");
  Image start;
  std::string old_state;
  std::string new_state;
  long new_tables = 0;
};

TEST_P(Faults, APowerCutAtAnyMomentLeavesTheOldStateOrTheNew) {
  restore(start);
  FaultyDisk disk(path);
  std::set<Image> images;
  disk.before_each_change([&] { images.merge(disk.after_power_cut()); });
  std::set<Image> once_done;
  {
    Store store(path, Access::kCreate, disk.options());
    GetParam().run(store);
    once_done = disk.after_power_cut();
  }
  once_done.merge(disk.after_power_cut());
  EXPECT_GT(images.size(), 10U);

  for (const Image& image : once_done) {
    restore(image);
    ASSERT_EQ(state(), new_state);
  }
  for (const Image& image : images) {
    restore(image);
    const std::string found = state();
    ASSERT_TRUE(found == old_state || found == new_state) << found;
    ASSERT_NO_FATAL_FAILURE(expect_next_run_succeeds());
  }
}

TEST_P(Faults, AnyOneFailedCallLeavesTheOldStateOrTheNew) { fail_each_change(Fault::kOnce); }

INSTANTIATE_TEST_SUITE_P(Each, Faults, ::testing::ValuesIn(kJobs), ::testing::PrintToStringParamName());

// Here the job's cleaning up fails too.
using FullDisk = Faults;

TEST_P(FullDisk, AtAnyMomentLeavesTheOldStateOrTheNew) { fail_each_change(Fault::kFull); }

INSTANTIATE_TEST_SUITE_P(Each, FullDisk, ::testing::Values(kJobs[0], kJobs[1], kJobs[3]),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace tvgraph::testing
