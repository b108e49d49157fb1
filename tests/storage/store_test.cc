#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "algorithms/learn.h"
#include "storage/store/check.h"
#include "storage/store/column.h"
#include "storage/store/result_table.h"
#include "tests/storage/faulty_disk.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

namespace fs = std::filesystem;

// A store with a short path and a result.
class Stores : public ::testing::Test {
 protected:
  Stores() {
    ingest_into(path, path_of(5), {}, without_syncs());
    learn_from("1.5");
  }

  void learn_from(const std::string& label, const DatabaseOptions& options = without_syncs()) const {
    Store store(path, Access::kWrite, options);
    LabelList labels({{"n0", label}});
    learn(store, labels, {.method = Method::kLp, .iterations = 2}, Context({}));
  }

  std::string contents() const { return stored_contents(Store(path, Access::kRead)); }
  void check() const { check_store(Store(path, Access::kVerify), Context({})); }

  void expect_right_or_refused(const std::string& expected, Access access) const {
    std::ignore =
        throws<StoreError>("", [&] { EXPECT_EQ(stored_contents(Store(path, access, without_syncs())), expected); });
  }

  Scratch scratch;
  std::string path = scratch.path("db");
};

bool matters(const std::string& name) {
  return name.ends_with(".sst") || name.starts_with("MANIFEST") || name == "CURRENT" || name == "TVGRAPH";
}

TEST_F(Stores, CheckFindsAFlippedBitAnywhereAndNothingReadsWrong) {
  const std::string expected = contents();
  std::size_t flips = 0;
  for (const auto& [name, bytes] : files_in(path)) {
    if (!matters(name)) continue;
    const std::size_t stride = bytes.size() < 100 ? 1 : (name.ends_with(".sst") ? 41 : 7);
    for (std::size_t offset = flips % stride; offset < bytes.size(); offset += stride) {
      SCOPED_TRACE(name + " at " + std::to_string(offset) + " of " + std::to_string(bytes.size()));
      std::string damaged = bytes;
      damaged[offset] = static_cast<char>(damaged[offset] ^ 1 << flips++ % 8);
      // RocksDB parses a file's properties before it verifies them. The top bit of their count of restarts then fails
      // an assertion, which Debian's build has kept.
      if (name.ends_with(".sst") && offset >= 3 && damaged.substr(offset - 3, 4) == std::string("\1\0\0\x80", 4))
        continue;
      scratch.write("db/" + name, damaged);
      EXPECT_TRUE(throws<StoreError>("", [&] { check(); }));
      expect_right_or_refused(expected, Access::kRead);
    }
    scratch.write("db/" + name, bytes);
  }
  EXPECT_GT(flips, 400U);
  check();
}

TEST_F(Stores, AManifestRecordOfARecycledTypeIsDamage) {
  for (auto [name, bytes] : files_in(path)) {
    if (!name.starts_with("MANIFEST-")) continue;
    const std::size_t second = 7 + static_cast<unsigned char>(bytes[4]) + 256 * static_cast<std::size_t>(bytes[5]);
    bytes.at(second + 6) ^= 4;
    scratch.write("db/" + name, bytes);
  }
  EXPECT_TRUE(throws<StoreError>("a record of a wrong type", [&] { contents(); }));
}

TEST_F(Stores, CheckFindsALostOrShortenedFileAndNothingReadsWrong) {
  learn_from("2.5", {});  // with every file that RocksDB makes
  const std::string expected = contents();
  const Files whole = files_in(path);
  for (const auto& [name, bytes] : whole) {
    for (const bool lost : {true, false}) {
      SCOPED_TRACE(name + (lost ? " is lost" : " is shortened"));
      Files damaged = whole;
      damaged[name].resize(bytes.size() / 2);
      if (lost) damaged.erase(name);
      write_files(path, damaged);
      if (matters(name)) {
        EXPECT_TRUE(throws<StoreError>(name == "TVGRAPH" ? "TVGRAPH file" : "is damaged", [&] { check(); }));
        EXPECT_TRUE(!lost || throws<StoreError>(name, [&] { check(); }));
        expect_right_or_refused(expected, Access::kRead);
        expect_right_or_refused(expected, Access::kCreate);
        const Files after = files_in(path);
        for (const auto& file : damaged) EXPECT_TRUE(!file.first.ends_with(".sst") || after.contains(file.first));
      } else {
        check();
        learn_from("2.5");
        EXPECT_EQ(contents(), expected);
      }
    }
  }
}

TEST_F(Stores, CheckFindsTablesThatDisagree) {
  const Files whole = files_in(path);
  const auto expect_found = [&](const char* words, const std::function<void(Database&, Catalog&)>& spoil) {
    write_files(path, whole);
    {
      Store store(path, Access::kWrite, without_syncs());
      Catalog catalog = store.catalog();
      spoil(store.database(), catalog);
      store.commit(catalog);
    }
    EXPECT_TRUE(throws<StoreError>(words, [&] { check(); }));
  };
  const auto column = [](Database& database, std::initializer_list<std::uint32_t> values) {
    ColumnWriter<std::uint32_t> writer(database);
    for (const std::uint32_t value : values) writer.push(value);
    return writer.finish();
  };
  expect_found("counts are wrong", [](Database&, Catalog& catalog) { ++catalog.graph->edges; });
  expect_found("wrong size", [](Database&, Catalog& catalog) { --catalog.results["default"].nodes; });
  expect_found("a degree disagrees", [&](Database& database, Catalog& catalog) {
    catalog.graph->neighbours = column(database, {1, 2, 3, 2, 1});
  });
  expect_found("joins two components", [&](Database& database, Catalog& catalog) {
    catalog.graph->component = column(database, {0, 0, 1, 1, 1});
  });
}

// Sizes that take a slot or not, fill one, and follow each other on and off the pages of a file.
TEST_F(Stores, DirectReadsGiveWhatWasWritten) {
  std::optional<Store> store;
  try {
    store.emplace(path, Access::kWrite, DatabaseOptions{.direct_reads = true});
  } catch (const StoreError& error) {
    ASSERT_NE(std::string(error.what()).find("refuses direct reads"), std::string::npos) << error.what();
    GTEST_SKIP() << error.what();
  }
  for (const Family family : {Family::kAdjacency, Family::kResults}) {
    std::vector<std::string> values;
    TableWriter writer(store->database(), family);
    for (const std::size_t size : {kBlockSlot / 2 + 1, 5UL, 5000UL, kBlockSlot - 100, kBlockSlot + 1, kBlockSlot / 3}) {
      std::string& value = values.emplace_back();
      while (value.size() < size) value += std::to_string(value.size() + size);
      writer.append(value);
    }
    const Table table = writer.finish();
    std::vector<Blob> held(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) held[i] = store->database().read(table, i);
    for (std::size_t i = 0; i < values.size(); ++i) EXPECT_TRUE(held[i].bytes() == values[i]) << i;
  }
}

TEST_F(Stores, LearningFiftyTimesDoesNotGrowIt) {
  for (int i = 0; i < 2; ++i) learn_from("0.5", {});
  const Files early = files_in(path);
  const std::uint64_t bytes = bytes_on_disk(path);
  for (int i = 0; i < 50; ++i) learn_from(std::to_string(i) + ".5", {});
  EXPECT_EQ(files_in(path).size(), early.size());
  EXPECT_LE(bytes_on_disk(path), bytes + 256);  // larger numbers take a few more digits
}

TEST_F(Stores, WorkingTablesAreNeverSyncedAndGoWithTheWriter) {
  const auto write_and_read = [&](const FaultyDisk& disk) {
    Store store(path, Access::kWrite, disk.options());
    Database& database = store.database();
    const std::vector<Table> lasting = database.tables();
    const std::uint64_t read_before = database.bytes_read();
    TableWriter writer(database.working(), Family::kState);
    writer.append("passing");
    EXPECT_EQ(database.working().read(writer.finish(), 0).bytes(), "passing");
    EXPECT_EQ(database.bytes_read() - read_before, 7);
    EXPECT_EQ(database.tables(), lasting);
  };
  // Failing each change in turn names them all.
  std::size_t working_changes = 0;
  for (std::size_t change = 0;; ++change) {
    FaultyDisk disk(path);
    disk.fail(change, FaultyDisk::Fault::kOnce);
    std::ignore = throws<StoreError>("injected", [&] { write_and_read(disk); });
    EXPECT_FALSE(fs::exists(path + "/staging"));
    const std::string failed = disk.failed_change();
    if (failed.empty()) break;
    if (failed.find("/staging/") == std::string::npos) continue;
    ++working_changes;
    EXPECT_FALSE(failed.starts_with("sync")) << failed;
  }
  EXPECT_GT(working_changes, 5);
}

TEST_F(Stores, TheNextWriterClearsADeadJobsWorkingTables) {
  const std::string copy = scratch.path("copy");
  {
    Store store(path, Access::kWrite, without_syncs());
    TableWriter(store.database().working(), Family::kState).finish();
    fs::copy(path, copy, fs::copy_options::recursive);
  }
  EXPECT_EQ(stored_contents(Store(copy, Access::kVerify)), contents());
  ASSERT_TRUE(fs::exists(copy + "/staging/working/CURRENT"));
  Store store(copy, Access::kWrite, without_syncs());
  EXPECT_TRUE(fs::is_empty(copy + "/staging"));
  EXPECT_TRUE(store.database().working().tables().empty());
}

TEST_F(Stores, RemovingAResultGivesItsRoomBackAtOnce) {
  Store store(path, Access::kWrite, without_syncs());
  const std::size_t files = files_in(path).size();
  store.remove_result("default");
  EXPECT_EQ(files_in(path).size(), files - 2) << "its rows and its model";
  EXPECT_TRUE(Store(path, Access::kRead).catalog().results.empty());
}

TEST_F(Stores, AReaderKeepsWhatItOpenedWhileAWriterReplacesEverything) {
  const std::string expected = contents();
  const Store reader(path, Access::kRead);
  ingest_into(path, path_of(9), {.existing = Existing::kReplace}, without_syncs());
  EXPECT_EQ(stored_contents(reader), expected);
  EXPECT_NE(contents(), expected);
}

TEST_F(Stores, ReadersSeeWholeStatesWhileWritersComeAndGo) {
  const auto replace = [&](int nodes) {
    ingest_into(path, path_of(nodes), {.existing = Existing::kReplace}, without_syncs());
  };
  std::set<std::string> states = {contents()};
  for (const int nodes : {7, 5}) {
    replace(nodes);
    states.insert(contents());
  }
  std::atomic<bool> done = false;
  const std::jthread writer([&] {
    for (int round = 0; round < 25; ++round) {
      replace(7);
      replace(5);
      learn_from("1.5");
    }
    done = true;
  });
  do {
    ASSERT_TRUE(states.contains(contents()));
  } while (!done);
}

TEST_F(Stores, WritersAndChecksTakeTurns) {
  {
    const Store writer(path, Access::kWrite, without_syncs());
    for (const Access access : {Access::kWrite, Access::kCreate, Access::kVerify}) {
      EXPECT_TRUE(throws<StoreError>("is busy", [&] { Store(path, access); }));
    }
  }
  const Store checker(path, Access::kVerify);
  EXPECT_TRUE(throws<StoreError>("is busy", [&] { Store(path, Access::kWrite); }));
  check();
}

TEST_F(Stores, ClearingAnUnfinishedStoreSparesTheUsersFiles) {
  const Files theirs = {{"edges.csv", "a,b\n"}, {"ingest.log", "killed\n"}};
  Files files;
  {
    const Store unfinished(scratch.path("new"), Access::kCreate);
    files = files_in(unfinished.path());
  }
  EXPECT_FALSE(fs::exists(scratch.path("new")));
  files.insert(theirs.begin(), theirs.end());
  write_files(path, files);
  EXPECT_TRUE(throws<InputError>("no edges", [&] { ingest_into(path, {}); }));
  EXPECT_EQ(files_in(path), theirs);
}

}  // namespace
}  // namespace tvgraph::testing
