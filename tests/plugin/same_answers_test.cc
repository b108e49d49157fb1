// The libraries give the command line's answers, for every operation.
#include <cmath>
#include <utility>

#include "tests/tools/fixture.h"
#include "tvgraph/c_api.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::testing {
namespace {

class SameAnswers : public InADirectory {
 protected:
  SameAnswers() {
    out("tvgraph generate clusters --clusters 3 --size 60 --known 3 --task classify --labels seeds.tsv --truth "
        "truth.tsv > graph.tsv && echo 'x y' | tr ' ' '\\t' >> graph.tsv && tvgraph ingest db graph.tsv && "
        "tvgraph learn db --labels seeds.tsv && sed -i '5s/cluster0/cluster2/' truth.tsv");
    EXPECT_EQ(tvgraph_store_open(scratch.path("db").c_str(), &c), TVGRAPH_OK);
  }
  ~SameAnswers() override { tvgraph_store_close(c); }

  std::string file(const std::string& name) const { return read_file(scratch.path(name)); }
  std::string written(RowStream rows) const {
    rows.write(scratch.path("rows.tsv"));
    return file("rows.tsv");
  }

  GraphStore store{scratch.path("db")};
  tvgraph_store* c = nullptr;
};

TEST_F(SameAnswers, ACProgramEvaluatesSuggestsExplainsAndExports) {
  const std::string said = out("'" TVGRAPH_REVIEW "' db truth.tsv 7 by_c.graphml");
  EXPECT_EQ(said,
            out("tvgraph evaluate db --truth truth.tsv --json && tvgraph suggest db && tvgraph query db --explain 7"));
  EXPECT_TRUE(has(said, "\twell connected\n"));
  EXPECT_EQ(file("by_c.graphml"), out("tvgraph export db"));
}

TEST_F(SameAnswers, CppGivesEachTable) {
  EXPECT_EQ(written(store.query({.top = 3})), out("tvgraph query db --all --top 3"));
  EXPECT_EQ(written(store.query({.ids = {{"9", "x", "9"}}})), out("tvgraph query db 9 x 9"));
  EXPECT_EQ(written(store.query({.node_list = scratch.path("seeds.tsv")})), out("tvgraph query db --nodes seeds.tsv"));
  EXPECT_EQ(written(store.explain("7", {.top = 2})), out("tvgraph query db --explain 7 --top 2"));
  EXPECT_EQ(written(store.suggest({.count = 4})), out("tvgraph suggest db --count 4"));
  EXPECT_THROW(store.explain("nobody"), NotFound);
  EXPECT_THROW(store.query({.ids = {{"9"}}, .contradicted = true}), UsageError);
  EXPECT_THROW(store.suggest({.count = 0}), UsageError);
}

TEST_F(SameAnswers, RowsThatAFailedWriteTookAreNeverPassedOver) {
  RowStream rows = store.query();
  EXPECT_THROW(rows.write("/dev/full"), StoreError);
  EXPECT_THROW(rows.write(scratch.path("again.tsv")), UsageError);
  EXPECT_FALSE(exists("again.tsv"));
}

TEST_F(SameAnswers, BatchesOfAnySizeHoldWhatAResultHasRowByRow) {
  Result result = store.result();
  for (const std::size_t size : {1, 7, 1000}) {
    RowStream rows = store.query();
    std::uint64_t index = 0;
    for (std::size_t count = rows.next(size); count > 0; count = rows.next(size)) {
      ASSERT_LE(count, size);
      const std::vector<Column>& columns = rows.columns();
      for (std::size_t row = 0; row < count; ++row) {
        const NodeLabel expected = result.at(index++);
        EXPECT_EQ(columns[0].text(row), expected.node);
        EXPECT_EQ(columns[1].text(row), expected.label);
        EXPECT_EQ(columns[2].present[row] != 0 ? std::optional(columns[2].numbers[row]) : std::nullopt,
                  expected.confidence);
      }
    }
    EXPECT_EQ(index, 182);
    EXPECT_EQ(rows.next(), 0);
  }
}

TEST_F(SameAnswers, AnEvaluationCountsWhatTheRowsShow) {
  Result result = store.result();
  const TextTable truth = split_table(file("truth.tsv"));
  double right = 0;
  double scored = 0;
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const NodeLabel row = result.find(truth[i][0]).value();
    scored += row.status != Status::kSeed;
    right += row.status != Status::kSeed && row.label == truth[i][1];
  }
  ASSERT_LT(right, scored);
  const auto written_truth = [&](LabelWriter& labels) {
    for (std::size_t i = 1; i < truth.size(); ++i) labels.add_label(truth[i][0], truth[i][1]);
  };
  EXPECT_EQ(store.evaluate(written_truth).classes.value().accuracy, right / scored);
  const std::string path = scratch.path("truth.tsv");
  const tvgraph_truth in_file = {.path = path.c_str()};
  ASSERT_EQ(tvgraph_evaluate(c, &in_file), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_summary_number(c, "accuracy"), right / scored);
  EXPECT_TRUE(std::isnan(tvgraph_summary_number(c, "rmse")));
}

TEST_F(SameAnswers, CReportsDescribesChecksAndRemoves) {
  ASSERT_EQ(tvgraph_report(c, scratch.path("page.html").c_str(), nullptr), TVGRAPH_OK) << tvgraph_error();
  EXPECT_EQ(file("page.html"), out("tvgraph report db --output -"));
  ASSERT_EQ(tvgraph_set_option(c, "classes", "9000"), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_info(c), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_summary(c) + std::string("\n"), out("tvgraph info db --classes 9000 --json"));
  EXPECT_EQ(tvgraph_check(c), TVGRAPH_OK);
  EXPECT_EQ(tvgraph_remove(c, "default"), TVGRAPH_OK);
  EXPECT_TRUE(store.info().results.empty());
  EXPECT_EQ(tvgraph_remove(c, "default"), TVGRAPH_INPUT_ERROR);
  EXPECT_STREQ(tvgraph_summary(c), "{}");
  out("truncate -s -1 db/*.sst");
  EXPECT_EQ(tvgraph_check(c), TVGRAPH_STORE_ERROR);
}

TEST_F(SameAnswers, CReadsFilesByTheCommandLinesOptions) {
  const std::string edges = scratch.write("odd.txt", "1,5~a~b\n0,1~b~c\nbroken\n2~c~d\n");
  const std::string labels = scratch.write("odd_labels.txt", "left;a\nright;d\n?;b\n");
  const std::string shares = scratch.write("shares.csv", "left,1\nright,1\n");
  std::string flags;
  for (const auto& [name, value] : std::vector<std::pair<std::string, std::string>>{{"delimiter", "~"},
                                                                                    {"header", "no"},
                                                                                    {"source", "2"},
                                                                                    {"target", "3"},
                                                                                    {"weight", "1"},
                                                                                    {"decimal", "comma"},
                                                                                    {"label_header", "no"},
                                                                                    {"node_column", "2"},
                                                                                    {"label_column", "1"},
                                                                                    {"unlabelled", "?"},
                                                                                    {"class_shares", shares}}) {
    ASSERT_EQ(tvgraph_set_option(c, name.c_str(), value.c_str()), TVGRAPH_OK) << tvgraph_error();
    flags += " " + as_flag({.name = name}) + " '" + value + "'";
  }
  tvgraph_set_option(c, "replace", "true");
  const char* const paths[] = {edges.c_str()};
  ASSERT_EQ(tvgraph_ingest_files(c, paths, 1), TVGRAPH_INPUT_ERROR);
  const tvgraph_message& parts = *tvgraph_message_parts();
  EXPECT_EQ(parts.file, edges);
  EXPECT_EQ(parts.line, 3);
  EXPECT_TRUE(has(parts.fault, "the line \"broken\" has 1 field"));
  EXPECT_STREQ(parts.remedy, "mend the line, or use skip_bad_lines");

  ASSERT_EQ(tvgraph_set_option(c, parts.option, "true"), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_ingest_files(c, paths, 1), TVGRAPH_OK) << tvgraph_error();
  EXPECT_EQ(tvgraph_summary_number(c, "skipped_lines"), 1);
  ASSERT_EQ(tvgraph_learn_file(c, labels.c_str()), TVGRAPH_OK) << tvgraph_error();
  EXPECT_EQ(written(store.query()), out("tvgraph run odd.txt --labels odd_labels.txt --skip-bad-lines" + flags));
}

TEST_F(SameAnswers, CRowsOutliveTheirStoreAndCountUnknownNodes) {
  std::string heard;
  const auto hear = [](void* user, int /*is_warning*/, const char* /*message*/) {
    *static_cast<std::string*>(user) += tvgraph_message_parts()->fault;
  };
  tvgraph_set_callbacks(c, nullptr, hear, nullptr, &heard);
  const tvgraph_text ids[] = {{"nobody", 6}, {"x", 1}};
  tvgraph_rows* rows = nullptr;
  ASSERT_EQ(tvgraph_query(c, ids, 2, &rows), TVGRAPH_OK);
  tvgraph_store_close(std::exchange(c, nullptr));
  std::size_t count = 0;
  ASSERT_EQ(tvgraph_rows_next(rows, 10, &count), TVGRAPH_OK);
  EXPECT_EQ(count, 1);
  EXPECT_EQ(tvgraph_rows_unknown_nodes(rows), 1);
  EXPECT_EQ(heard, "the graph has no node \"nobody\"");
  EXPECT_EQ(tvgraph_rows_column(rows, 1)->present[0], 0);
  EXPECT_EQ(tvgraph_rows_column(rows, 4), nullptr);
  EXPECT_EQ(tvgraph_rows_next(rows, 0, &count), TVGRAPH_USAGE_ERROR);
  tvgraph_rows_close(rows);
}

TEST_F(SameAnswers, AHostSpellsOptionsItsOwnWayAndIsNotAdvisedThoseThatItLacks) {
  const auto spell = [](void* lacked, const char* name, const char* /*value*/, char* text, std::size_t size) {
    if (!has(static_cast<const char*>(lacked), name)) std::snprintf(text, size, "<%s>", name);
  };
  const std::string graph = scratch.path("graph.tsv");
  const char* const paths[] = {graph.c_str()};
  for (auto [lacked, end] : {std::pair<std::string, std::string>("", " (use <append> or <replace>)"),
                             {"append", " (use <replace>)"},
                             {"append replace", ""}}) {
    tvgraph_set_spelling(c, spell, lacked.data());
    EXPECT_EQ(tvgraph_ingest_files(c, paths, 1), TVGRAPH_INPUT_ERROR);
    EXPECT_EQ(tvgraph_error(), scratch.path("db") + ": the store holds a graph already" + end);
  }
}

TEST_F(SameAnswers, EveryOptionOfTheCoreIsAFlagWithItsHelp) {
  for (std::size_t i = 0; tvgraph_option_name(i) != nullptr; ++i) {
    const tvgraph_option& option = *tvgraph_option_describe(tvgraph_option_name(i));
    EXPECT_TRUE(has(out("tvgraph help " + split_table(option.operations, ' ')[0][0]), option.help)) << option.name;
  }
  EXPECT_EQ(tvgraph_option_describe("speed"), nullptr);
}

}  // namespace
}  // namespace tvgraph::testing
