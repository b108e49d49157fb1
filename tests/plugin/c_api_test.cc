#include "tvgraph/c_api.h"

#include <gtest/gtest.h>

#include <cmath>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace {

tvgraph_text text(std::string_view bytes) { return {bytes.data(), bytes.size()}; }

// The path a - b - c - d, weak in the middle, in two batches; and a lone node.
tvgraph_status path(void* /*user*/, tvgraph_edge_sink* sink) {
  const std::vector<tvgraph_edge> edges = {
      {text("a"), text("b"), 1}, {text("b"), text("c"), 0.1}, {text("c"), text(std::string_view("d\0d", 3)), 1}};
  const tvgraph_text lone = text("lone");
  tvgraph_add_edges(sink, edges.data(), 2);
  tvgraph_add_edges(sink, nullptr, 0);
  tvgraph_add_edges(sink, &edges[2], 1);
  return tvgraph_add_nodes(sink, &lone, 1);
}

tvgraph_status given_seeds(void* user, tvgraph_seed_sink* sink) {
  const auto& seeds = *static_cast<std::vector<tvgraph_seed>*>(user);
  return tvgraph_add_seeds(sink, seeds.data(), seeds.size());
}

class CApi : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(tvgraph_store_open(nullptr, &store_), TVGRAPH_OK); }
  void TearDown() override {
    tvgraph_result_close(result_);
    tvgraph_store_close(store_);
  }

  tvgraph_status learn() { return tvgraph_learn(store_, given_seeds, &seeds_); }
  tvgraph_row find(std::string_view id) {
    const tvgraph_row* row = nullptr;
    EXPECT_EQ(tvgraph_result_find(result_, text(id), &row), TVGRAPH_OK) << tvgraph_error();
    return row != nullptr ? *row : tvgraph_row{};
  }

  tvgraph_store* store_ = nullptr;
  tvgraph_result* result_ = nullptr;
  std::vector<tvgraph_seed> seeds_ = {{text("a"), text("left")}, {text(std::string_view("d\0d", 3)), text("right")}};
};

TEST_F(CApi, TakesTypedCellsAndTellsTheirSchema) {
  const auto rows = [](void* /*user*/, tvgraph_edge_sink* sink) {
    const std::vector<tvgraph_text> columns = {text("zip"), text("at"), text("point")};
    const std::vector<tvgraph_cell> point = {{TVGRAPH_CELL_NUMBER, 0.5}, {TVGRAPH_CELL_NUMBER, 2}};
    const std::vector<tvgraph_cell> cells = {{TVGRAPH_CELL_CATEGORY, 0, text("10115")},
                                             {TVGRAPH_CELL_TIME, 1e9},
                                             {TVGRAPH_CELL_LIST, 0, {}, point.data(), 2}};
    return tvgraph_add_cells(sink, text("a"), columns.data(), cells.data(), cells.size());
  };
  const tvgraph_shown tables{nullptr, 0, rows, nullptr};
  ASSERT_EQ(tvgraph_schema(store_, &tables), TVGRAPH_OK) << tvgraph_error();
  for (const char* type : {R"("zip": "category")", R"("at": "time")", R"("point": "vector")"})
    EXPECT_NE(std::string_view(tvgraph_summary(store_)).find(type), std::string_view::npos) << tvgraph_summary(store_);

  const auto no_items = [](void* /*user*/, tvgraph_edge_sink* sink) {
    const tvgraph_text column = text("point");
    const tvgraph_cell cell{TVGRAPH_CELL_LIST, 0, {}, nullptr, 2};
    return tvgraph_add_cells(sink, text("a"), &column, &cell, 1);
  };
  EXPECT_EQ(tvgraph_ingest(store_, no_items, nullptr), TVGRAPH_USAGE_ERROR);
}

TEST_F(CApi, TellsWhereATemporaryStoreIsOnceItIsMade) {
  EXPECT_STREQ(tvgraph_store_path(store_), "");
  EXPECT_STREQ(tvgraph_store_path(nullptr), "");
  ASSERT_EQ(tvgraph_ingest(store_, path, nullptr), TVGRAPH_OK);
  tvgraph_store* same = nullptr;
  ASSERT_EQ(tvgraph_store_open(tvgraph_store_path(store_), &same), TVGRAPH_OK);
  EXPECT_STREQ(tvgraph_store_path(same), tvgraph_store_path(store_));
  EXPECT_EQ(tvgraph_info(same), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_summary_number(same, "nodes"), 5);
  tvgraph_store_close(same);
}

TEST_F(CApi, TellsTheResourcesThatJobsWillUse) {
  std::uint64_t memory = 0;
  unsigned threads = 0;
  ASSERT_EQ(tvgraph_get_resources(store_, &memory, &threads), TVGRAPH_OK);
  EXPECT_TRUE(memory >= 128U << 20 && threads >= 1);
  ASSERT_EQ(tvgraph_set_option(store_, "memory", "1.5G"), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_set_option(store_, "threads", "3"), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_get_resources(store_, &memory, &threads), TVGRAPH_OK);
  EXPECT_EQ(memory, std::uint64_t{3} << 29);
  EXPECT_EQ(threads, 3U);
  EXPECT_EQ(tvgraph_get_resources(store_, nullptr, &threads), TVGRAPH_USAGE_ERROR);
}

TEST_F(CApi, TakesFeaturesAsTextOrAsNumbers) {
  const auto described = [](void* user, tvgraph_edge_sink* sink) {
    const std::vector<tvgraph_feature> cells = {{text("a"), text("age"), {}, 30},
                                                {text("a"), text("country"), text("peru")},
                                                {text("far"), text("age"), {}, std::nan("")},
                                                {text("far"), text("country"), text("chad")}};
    path(user, sink);
    return tvgraph_add_features(sink, cells.data(), cells.size());
  };
  ASSERT_EQ(tvgraph_ingest(store_, described, nullptr), TVGRAPH_OK) << tvgraph_error();
  EXPECT_EQ(tvgraph_summary_number(store_, "nodes"), 6);
  EXPECT_EQ(tvgraph_summary_number(store_, "features"), 2);
  EXPECT_EQ(tvgraph_summary_number(store_, "nodes_with_features"), 2);
}

TEST_F(CApi, LearnsClasses) {
  ASSERT_EQ(tvgraph_ingest(store_, path, nullptr), TVGRAPH_OK) << tvgraph_error();
  ASSERT_EQ(learn(), TVGRAPH_OK) << tvgraph_error();
  ASSERT_EQ(tvgraph_result_open(store_, &result_), TVGRAPH_OK);
  tvgraph_store_close(std::exchange(store_, nullptr));

  const tvgraph_result_info& info = *tvgraph_result_describe(result_);
  EXPECT_TRUE(info.nodes == 5 && info.edges == 3 && info.has_classes && !info.stale);
  EXPECT_NE(std::string(info.summary_json).find("\"seeds\":2"), std::string::npos);
  EXPECT_STREQ(find("b").label.data, "left");
  EXPECT_STREQ(find("c").label.data, "right");
  EXPECT_STREQ(find("c").status, "learned");
  const tvgraph_row lone = find("lone");
  EXPECT_STREQ(lone.status, "unreached");
  EXPECT_TRUE(lone.label.data == nullptr && std::isnan(lone.confidence) && std::isnan(lone.value));

  std::set<std::string> ids;
  const tvgraph_row* row = nullptr;
  for (std::uint64_t i = 0; tvgraph_result_at(result_, i, &row) == TVGRAPH_OK; ++i)
    ids.emplace(row->node.data, row->node.size);
  EXPECT_EQ(ids, (std::set<std::string>{"a", "b", "c", {"d\0d", 3}, "lone"}));
  EXPECT_EQ(tvgraph_result_find(result_, text("d"), &row), TVGRAPH_NOT_FOUND);
  EXPECT_STREQ(tvgraph_error(), "the graph has no node \"d\"");
}

TEST_F(CApi, RegressesValuesUnderItsOptions) {
  seeds_ = {{seeds_[0].node, {}, 0}, {seeds_[1].node, {}, 12}, {text("b"), {}, std::nan("")}};
  for (const auto& [name, value] :
       {std::pair("task", "regress"), {"method", "lp"}, {"iterations", "300"}, {"name", "n"}})
    ASSERT_EQ(tvgraph_set_option(store_, name, value), TVGRAPH_OK) << tvgraph_error();
  ASSERT_EQ(tvgraph_ingest(store_, path, nullptr), TVGRAPH_OK);
  ASSERT_EQ(learn(), TVGRAPH_OK) << tvgraph_error();
  ASSERT_EQ(tvgraph_result_open(store_, &result_), TVGRAPH_OK);
  EXPECT_NEAR(find("b").value, 1, 1e-3);  // resistances of 1, 10 and 1 in series
  EXPECT_NEAR(find("c").value, 11, 1e-3);

  tvgraph_result* unnamed = nullptr;
  ASSERT_EQ(tvgraph_set_option(store_, "name", nullptr), TVGRAPH_OK);
  EXPECT_NE(tvgraph_result_open(store_, &unnamed), TVGRAPH_OK);
  EXPECT_EQ(unnamed, nullptr);
}

TEST_F(CApi, RefusesBadOptionsAndKeepsTheGoodOnes) {
  std::set<std::string> names;
  for (std::size_t i = 0; tvgraph_option_name(i) != nullptr; ++i) names.insert(tvgraph_option_name(i));
  for (const char* name : {"consensus_rounds", "temp_dir", "duplicates", "replace"}) EXPECT_TRUE(names.contains(name));

  EXPECT_EQ(tvgraph_set_option(store_, "method", "lp"), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_set_option(store_, "method", "best"), TVGRAPH_USAGE_ERROR);
  EXPECT_EQ(tvgraph_set_option(store_, "memory", "1M"), TVGRAPH_USAGE_ERROR);
  EXPECT_EQ(tvgraph_set_option(store_, "speed", nullptr), TVGRAPH_USAGE_ERROR);
  EXPECT_EQ(tvgraph_set_option(store_, "append", "true"), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_set_option(store_, "replace", "true"), TVGRAPH_USAGE_ERROR);
  EXPECT_EQ(tvgraph_check_options(store_), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_set_class_share(store_, "left", 1), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_check_options(store_), TVGRAPH_USAGE_ERROR);
  EXPECT_TRUE(std::string_view(tvgraph_error()).starts_with("class_shares is of no use to the method lp"));
  EXPECT_EQ(tvgraph_set_class_share(store_, nullptr, 0), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_check_options(store_), TVGRAPH_OK);
}

TEST_F(CApi, RefusesNullArguments) {
  const tvgraph_row* row = nullptr;
  for (const tvgraph_status status :
       {tvgraph_store_open(nullptr, nullptr), tvgraph_set_option(nullptr, "mu", "1"),
        tvgraph_set_option(store_, nullptr, "1"), tvgraph_set_class_share(nullptr, "a", 1),
        tvgraph_check_options(nullptr), tvgraph_set_callbacks(nullptr, nullptr, nullptr, nullptr, nullptr),
        tvgraph_ingest(nullptr, path, nullptr), tvgraph_ingest(store_, nullptr, nullptr),
        tvgraph_learn(store_, nullptr, nullptr), tvgraph_add_edges(nullptr, nullptr, 0),
        tvgraph_add_nodes(nullptr, nullptr, 0), tvgraph_add_seeds(nullptr, nullptr, 0),
        tvgraph_result_open(nullptr, &result_), tvgraph_result_at(nullptr, 0, &row),
        tvgraph_result_find(nullptr, text("a"), &row)}) {
    EXPECT_EQ(status, TVGRAPH_USAGE_ERROR);
  }
}

TEST_F(CApi, FailsTheJobThoughItsSourceIgnoresABadEdge) {
  const auto careless = [](void* user, tvgraph_edge_sink* sink) {
    const tvgraph_edge bad{text("a"), text(""), 1};
    EXPECT_EQ(tvgraph_add_edges(sink, &bad, 1), TVGRAPH_INPUT_ERROR);
    path(user, sink);
    return TVGRAPH_OK;
  };
  EXPECT_EQ(tvgraph_ingest(store_, careless, nullptr), TVGRAPH_INPUT_ERROR);
  EXPECT_STREQ(tvgraph_error(), "after 0 edges: node id \"\" is empty; every node needs an id");
  EXPECT_EQ(learn(), TVGRAPH_STORE_ERROR);
}

TEST_F(CApi, EndsWithTheSourcesStatusAndLetsNoExceptionOut) {
  const auto giving_up = [](void* user, tvgraph_edge_sink* sink) {
    path(user, sink);
    return TVGRAPH_OUT_OF_MEMORY;
  };
  EXPECT_EQ(tvgraph_ingest(store_, giving_up, nullptr), TVGRAPH_OUT_OF_MEMORY);
  const auto throwing = [](void* /*user*/, tvgraph_edge_sink* /*sink*/) -> tvgraph_status { throw 7; };
  EXPECT_EQ(tvgraph_ingest(store_, throwing, nullptr), TVGRAPH_OTHER_ERROR);
  EXPECT_EQ(tvgraph_ingest(store_, path, nullptr), TVGRAPH_OK);
}

TEST_F(CApi, ReportsProgressAndWarningsAndCanBeCancelled) {
  struct Heard {
    bool iterating = false;
    std::string warnings;
  } heard;
  const auto progress = [](void* user, const char* /*stage*/, const char* unit, uint64_t /*done*/, uint64_t /*total*/) {
    static_cast<Heard*>(user)->iterating |= std::string_view(unit) == "iterations";
  };
  const auto message = [](void* user, int is_warning, const char* said) {
    if (is_warning != 0) static_cast<Heard*>(user)->warnings += said;
  };
  const auto cancel = [](void* user) { return static_cast<Heard*>(user)->iterating ? 1 : 0; };
  ASSERT_EQ(tvgraph_set_callbacks(store_, progress, message, cancel, &heard), TVGRAPH_OK);
  tvgraph_set_option(store_, "method", "lp");
  tvgraph_set_option(store_, "iterations", "1000000000");
  seeds_.push_back({text("stranger"), text("left")});
  ASSERT_EQ(tvgraph_ingest(store_, path, nullptr), TVGRAPH_OK);
  EXPECT_EQ(learn(), TVGRAPH_INTERRUPTED);
  EXPECT_NE(heard.warnings.find("\"stranger\""), std::string::npos);
}

}  // namespace
