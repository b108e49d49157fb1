// Every store under tests/golden was written by an earlier version, and must go on working. make.sh there made them.
#include "storage/db/directory.h"
#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

constexpr const char* kGolden = TVGRAPH_SOURCE_DIR "/tests/golden/";

class Golden : public InADirectory, public ::testing::WithParamInterface<int> {
 protected:
  Golden() {
    std::filesystem::copy(kGolden + ("format-" + std::to_string(GetParam())), scratch.root(),
                          std::filesystem::copy_options::recursive | std::filesystem::copy_options::overwrite_existing);
  }

  void expect_the_recorded_answers() const {
    out("tvgraph check store");
    for (const std::string name : {"stale", "classes", "values"}) {
      EXPECT_EQ(out("tvgraph query store --nodes asked.txt --name " + name + (name == "classes" ? " --top 3" : "")),
                read_file(scratch.path(name + ".answers")));
    }
  }
};

TEST_P(Golden, AnswersAsItDid) {
  expect_the_recorded_answers();
  const std::string info = out("tvgraph info store --json");
  EXPECT_EQ(json_number(info, "format_version"), GetParam());
  EXPECT_EQ(json_number(info, "nodes"), 304);
  EXPECT_EQ(json_number(info, "edges"), 602);
  EXPECT_EQ(json_number(info, "max_degree"), 300 * 0.125);
  EXPECT_EQ(json_text(info, "results/1/name") + " " + json_text(info, "results/1/stale"), "stale true");
}

TEST_P(Golden, LearnsAsANewStoreOfTheSameEdgesDoesAndCanGrow) {
  const std::string how = " --labels values.tsv --method lp --iterations 200 --precision double";
  const TextTable fresh = split_table(out("tvgraph run edges.tsv more.tsv" + how + " | sort"));
  const TextTable golden = split_table(
      out("tvgraph learn store --name again" + how + " >&2 && tvgraph query store --all --name again | sort"));
  ASSERT_EQ(golden.size(), fresh.size());
  for (std::size_t i = 0; i < fresh.size(); ++i) {
    ASSERT_EQ(golden[i][0] + golden[i][3], fresh[i][0] + fresh[i][3]);
    if (fresh[i][3] != "learned") continue;
    EXPECT_NEAR(std::stod(golden[i][1]), std::stod(fresh[i][1]), 1e-9) << fresh[i][0];
  }
  EXPECT_EQ(json_number(out("tvgraph ingest store edges.csv --append --json"), "edges"), 602 + 8);
  expect_the_recorded_answers();
}

TEST_P(Golden, GainsFeaturesAndKeepsItsResults) {
  out("{ echo id,place; for i in $(seq 0 299); do echo n$i,$i.5; done; } | tvgraph ingest store --features - --append");
  const std::string info = out("tvgraph info store --json");
  EXPECT_EQ(json_number(info, "format_version"), kFormatVersion);
  EXPECT_EQ(json_number(info, "nodes_with_features"), 300);
  expect_the_recorded_answers();
  EXPECT_TRUE(has(out("tvgraph learn store --name again --labels classes.tsv --json"), "features"));
}

TEST_P(Golden, KeepsWhatFormatTwoAdded) {
  ASSERT_EQ(exists("made"), GetParam() >= 2);
  if (GetParam() < 2) return;
  EXPECT_EQ(
      out("tvgraph check made >&2 && for name in tags ranking; do tvgraph query made --all --scores --name $name; "
          "tvgraph query made --explain p9 --name $name; done"),
      read_file(scratch.path("made.answers")));
  EXPECT_EQ(out("tvgraph query store --nodes asked.txt --name wide --top 3"), read_file(scratch.path("wide.answers")));
  // The stored rows, with one more, make the graph that their file does.
  out("{ head -1 table.csv; echo 'p40,3.5,true,land1,a note on parcel 40 of day 0'; } > row.csv && "
      "tvgraph ingest made --features row.csv --append && { cat table.csv; tail -1 row.csv; } > all.csv && "
      "tvgraph ingest anew --features all.csv --neighbours 3");
  EXPECT_EQ(out("tvgraph export made --format csv --name tags | cut -d, -f1-3"),
            out("tvgraph export anew --format csv"));
}

TEST_P(Golden, KeepsItsModelsOrSaysToLearnAgain) {
  if (GetParam() < 3) {
    EXPECT_TRUE(has(out("! tvgraph predict store hub --name classes 2>&1"), "learn again"));
    EXPECT_TRUE(has(out("tvgraph learn store --labels classes.tsv >&2 && tvgraph predict store n1"), "red"));
    return;
  }
  out("tvgraph check modelled && tvgraph check related");
  EXPECT_EQ(out("tvgraph query related --held-out"), read_file(scratch.path("held_out.answers")));
  const std::string shown = "modelled new lone n3 n5 --edges shown.tsv --features shown.csv";
  for (const auto& [words, file] :
       {std::pair(shown, "stored_model.answers"),
        {shown + " --model soil.model", "model_file.answers"},
        {"related customer:c1 customer:c2 customer:c3 customer:c4 --at 45", "related.answers"}}) {
    const TextTable found = split_table(out("tvgraph predict --scores " + words));
    const TextTable recorded = split_table(read_file(scratch.path(file)));
    ASSERT_EQ(found.size(), 5);
    for (std::size_t i = 1; i < found.size(); ++i) {
      EXPECT_EQ(found[i][0] + found[i][1], recorded.at(i)[0] + recorded[i][1]);
      EXPECT_NEAR(std::stod(found[i].back()), std::stod(recorded[i].back()), 1e-5);
    }
  }
}

// A new format fails here until it has its directory.
INSTANTIATE_TEST_SUITE_P(Format, Golden, ::testing::Range(1, kFormatVersion + 1), ::testing::PrintToStringParamName());

}  // namespace
}  // namespace tvgraph::testing
