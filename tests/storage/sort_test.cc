#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "storage/sort/record_sorter.h"
#include "tests/storage/model.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

using Pair = std::pair<std::uint64_t, std::uint64_t>;
using Record = std::pair<std::string, std::string>;

// Numbers that are all different, that mostly repeat, that are all equal, that rise, that fall, and at both extremes.
constexpr int kShapes = 6;
std::uint64_t draw(int shape, std::uint64_t index, std::mt19937_64& random) {
  const std::uint64_t any = random();
  const std::uint64_t by_shape[kShapes] = {any, any % 5, 7, index, ~index, any % 3 - 1};
  return by_shape[shape];
}

TEST(NumberSorter, AgreesWithStdSortInAnyMemory) {
  const Context context({});
  std::mt19937_64 random(1);
  for (const std::size_t memory : {std::size_t{0}, 3000 * sizeof(std::uint64_t), kMiB}) {
    NumberSorter<std::uint64_t> sorter(context, memory);  // and it can be used again
    for (const std::size_t count : {0, 1, 64, 65, 3000, 6001}) {
      for (int shape = 0; shape < kShapes; ++shape) {
        std::vector<std::uint64_t> expected;
        for (std::size_t i = 0; i < count; ++i) sorter.add(expected.emplace_back(draw(shape, i, random)));
        EXPECT_EQ(sorter.size(), count);
        std::vector<std::uint64_t> sorted;
        sorter.drain([&](auto batch) { sorted.insert(sorted.end(), batch.begin(), batch.end()); });
        std::sort(expected.begin(), expected.end());
        ASSERT_EQ(sorted, expected) << "memory " << memory << ", count " << count << ", shape " << shape;
      }
    }
  }
}

void expect_wide_sorted(const Context& context, std::size_t memory, std::size_t count, int high_shape, int low_shape) {
  std::mt19937_64 random(count);
  NumberSorter<Wide> sorter(context, memory);
  std::vector<Pair> expected;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t high = draw(high_shape, i, random);
    expected.emplace_back(high, draw(low_shape, i, random));
    sorter.add({.low = expected.back().second, .high = expected.back().first});
  }
  std::vector<Pair> sorted;
  sorter.drain([&](std::span<const Wide> batch) {
    for (const Wide& number : batch) sorted.emplace_back(number.high, number.low);
  });
  std::sort(expected.begin(), expected.end());
  EXPECT_EQ(sorted, expected) << "memory " << memory << ", shapes " << high_shape << " and " << low_shape;
}

TEST(NumberSorter, OrdersWideNumbersByBothHalves) {
  const Context context({});
  for (int high = 0; high < kShapes; ++high) {
    for (int low = 0; low < kShapes; ++low) {
      for (const std::size_t memory : {4 * kKiB, kMiB}) expect_wide_sorted(context, memory, 2000, high, low);
    }
  }
}

TEST(NumberSorter, SortsOnThreadsAndSpillsWithoutLeavingAFile) {
  const Scratch scratch;
  const Context context({.threads = 3, .temp_dir = scratch.root()});
  expect_wide_sorted(context, 70000 * sizeof(Wide), 100000, 0, 0);
  expect_wide_sorted(context, 70000 * sizeof(Wide), 100000, 1, 2);
  EXPECT_TRUE(std::filesystem::is_empty(scratch.root()));
}

TEST(NumberSorter, NamesTheDirectoryThatItCannotSpillTo) {
  const Scratch scratch;
  const Context context({.temp_dir = scratch.path("missing")});
  NumberSorter<std::uint64_t> sorter(context, 64 * kKiB);
  EXPECT_TRUE(throws<StoreError>("missing: cannot create a spill file", [&] {
    for (std::uint64_t i = 0; i < kMiB; ++i) sorter.add(i);
  }));
}

void expect_stably_sorted(const std::vector<Record>& records) {
  const Context context({});
  std::vector<Record> expected = records;
  std::stable_sort(expected.begin(), expected.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const std::size_t memory : {std::size_t{1}, 20 * kKiB, 16 * kMiB}) {
    RecordSorter sorter(context, memory);
    for (const Record& record : records) sorter.add(record.first, record.second);
    std::vector<Record> sorted;
    sorter.drain([&](std::string_view key, std::string_view value) { sorted.emplace_back(key, value); });
    EXPECT_TRUE(sorted == expected) << "memory " << memory;
  }
}

TEST(RecordSorter, AgreesWithStableSortOnKeysOfAnyBytes) {
  constexpr std::string_view kBytes("\0\1a\x7F\x80\xFF", 6);
  std::mt19937_64 random(2);
  for (const std::string& start : {std::string(), std::string("https://example.org/people/"), std::string(16, '\0')}) {
    for (const std::size_t alphabet : {1, 2, 6}) {
      std::vector<Record> records;
      for (int i = 0; i < 1500; ++i) {
        std::string key = start;
        for (std::size_t length = random() % 20; length > 0; --length) key += kBytes[random() % alphabet];
        records.emplace_back(key, i % 7 == 0 ? "" : std::to_string(i));
      }
      expect_stably_sorted(records);
    }
  }
}

// Threads share these out, so that some ties lie where one's share would end.
TEST(RecordSorter, BreaksTheTiesOfManyRecords) {
  std::mt19937_64 random(3);
  for (const std::uint64_t starts : {2, 5000}) {
    std::vector<Record> records(80000);
    for (std::size_t i = 0; i < records.size(); ++i) {
      std::string key = std::to_string(10000000 + random() % starts);
      records[i] = {key.append(std::to_string(random() % 3000)), std::to_string(i)};
    }
    expect_stably_sorted(records);
  }
}

TEST(RecordSorter, TakesNoRecordsAndTheLargestOnes) {
  expect_stably_sorted({});
  std::vector<Record> records(70);
  for (int i = 0; i < 70; ++i) records[i] = {std::string(4096, 'k') + std::to_string(i * 37 % 11), std::to_string(i)};
  for (const char c : {'z', 'a', 'z'}) records.emplace_back(std::string(65535, c), std::string(65535, c));
  expect_stably_sorted(records);
}

}  // namespace
}  // namespace tvgraph::testing
