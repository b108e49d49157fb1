// The stream in which a database gives a table.
#include "plugin/host/table_stream.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <thread>

namespace tvgraph::host {
namespace {

using ::testing::HasSubstr;
using Type = TableColumn::Type;

constexpr std::int64_t kFirstKey = (std::int64_t{1} << 62) + 1;  // no double tells it from the next
constexpr int kRows = 300;

class HostTable : public ::testing::Test {
 protected:
  HostTable() {
    tvgraph_store* opened = nullptr;
    EXPECT_EQ(tvgraph_store_open(nullptr, &opened), TVGRAPH_OK);
    store.reset(opened);
  }

  tvgraph_status ingest(const std::string& path) {
    const std::string schema = R"({"tables": {"t": {"key": "id", "file": ")" + path + "\"}}}";
    EXPECT_EQ(tvgraph_set_option(store.get(), "schema", schema.c_str()), TVGRAPH_OK);
    return tvgraph_ingest_files(store.get(), nullptr, 0);
  }

  StorePtr store;
};

TEST_F(HostTable, AValueOfEachTypeCarriesALabel) {
  struct Case {
    TableColumn column;
    std::function<void(ColumnValues&, bool)> add;
  };
  const auto numbers = [](double no, double yes) {
    return [=](ColumnValues& values, bool odd) { values.add_number(odd ? yes : no); };
  };
  const auto texts = [](ColumnValues& values, bool odd) { values.add_text(odd ? "red" : "green"); };
  const auto list_of = [](auto add) {
    return [=](ColumnValues& values, bool odd) {
      add(values.items(), odd);
      add(values.items(), true);
      values.end_list();
    };
  };
  const std::vector<Case> cases = {{{"x", Type::kWhole}, numbers(-3, 4)},
                                   {{"x", Type::kNumber}, numbers(0.25, 0.5)},
                                   {{"x", Type::kFlag}, numbers(0, 1)},
                                   {{"x", Type::kTime}, numbers(1e9, 1.5e9)},
                                   {{"x", Type::kClock}, numbers(60, 7200)},
                                   {{"x", Type::kText}, texts},
                                   {{"x", Type::kCategory}, texts},
                                   {{"x", Type::kNumber, true}, list_of(numbers(0.25, 0.5))},
                                   {{"x", Type::kCategory, true}, list_of(texts)}};
  ASSERT_EQ(tvgraph_set_option(store.get(), "replace", "true"), TVGRAPH_OK);
  for (const Case& each : cases) {
    SCOPED_TRACE(&each - cases.data());
    int row = 0;
    const TableStream table("t", {{"id", Type::kWhole}, each.column},
                            [&, caller = std::this_thread::get_id()](auto& batch) {
                              EXPECT_EQ(std::this_thread::get_id(), caller);
                              for (const int end = std::min(kRows, row + 37); row < end; ++row) {
                                batch[0].add_whole(kFirstKey + row);
                                row % 50 == 5 ? batch[1].add_null() : each.add(batch[1], row % 2 == 1);
                              }
                              return row < kRows;
                            });
    ASSERT_EQ(ingest(table.path()), TVGRAPH_OK) << tvgraph_error();
    EXPECT_EQ(tvgraph_summary_number(store.get(), "nodes"), kRows);
    const auto id = [](int i) { return "t:" + std::to_string(kFirstKey + i); };
    const auto label = [](int i) { return i % 2 == 1 ? "odd" : "even"; };
    const auto write_seeds = [&](tvgraph_seed_sink* sink) {
      for (int i = 0; i < kRows - 20; ++i) {
        const std::string node = id(i);
        const tvgraph_seed seed{text(node), text(label(i))};
        EXPECT_EQ(tvgraph_add_seeds(sink, &seed, 1), TVGRAPH_OK);
      }
    };
    ASSERT_EQ(run_job<tvgraph_seed_sink>(tvgraph_learn, store.get(), write_seeds), TVGRAPH_OK) << tvgraph_error();
    tvgraph_result* opened = nullptr;
    ASSERT_EQ(tvgraph_result_open(store.get(), &opened), TVGRAPH_OK);
    const ResultPtr result(opened);
    for (int i = kRows - 20; i < kRows; ++i) {
      const tvgraph_row* found = nullptr;
      ASSERT_EQ(tvgraph_result_find(opened, text(id(i)), &found), TVGRAPH_OK);
      EXPECT_EQ(view(found->label), label(i));
    }
  }
}

TEST_F(HostTable, WhatThePullThrowsIsKeptForTheHost) {
  int calls = 0;
  const TableStream table("people", {{"id", Type::kWhole}}, [&](TableStream::Batch& batch) {
    if (++calls == 3) throw std::range_error("the cursor broke");
    if (calls == 2) batch[0].add_whole(1);
    return true;
  });
  EXPECT_NO_THROW(table.rethrow());
  EXPECT_EQ(ingest(table.path()), TVGRAPH_INPUT_ERROR);
  EXPECT_THAT(tvgraph_error(), HasSubstr("people"));
  EXPECT_THROW(table.rethrow(), std::range_error);
}

TEST_F(HostTable, ColumnsOfUnequalLengthAreRefused) {
  const TableStream table("t", {{"id", Type::kWhole}, {"x", Type::kText}}, [](TableStream::Batch& batch) {
    batch[0].add_whole(1);
    return false;
  });
  EXPECT_EQ(ingest(table.path()), TVGRAPH_INPUT_ERROR);
  EXPECT_THROW(table.rethrow(), std::logic_error);
}

TEST(HostColumn, RefusesWhatItsTypeCannotHold) {
  EXPECT_THROW(ColumnValues(Type::kTime, false).add_number(1e14), BadValue);
  EXPECT_THROW(ColumnValues(Type::kWhole, false).add_number(0.5), BadValue);
  EXPECT_THROW(ColumnValues(Type::kNumber, false).add_text("1"), std::logic_error);
  EXPECT_THROW(ColumnValues(Type::kText, true).add_text("a"), std::logic_error);
}

}  // namespace
}  // namespace tvgraph::host
