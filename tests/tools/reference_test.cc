// The program on the real graphs, and under the black-box checks, that lie beside the checkout.

#include <map>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

class Reference : public InADirectory {
 protected:
  void SetUp() override {
    if (shared_path("data").empty()) GTEST_SKIP() << "the reference material is absent";
    std::filesystem::create_directory_symlink(shared_path("data") + "/..", scratch.path("shared"));
  }
};

TEST_F(Reference, TvBracketsTheOptimaOfAnInteriorPointSolver) {
  EXPECT_TRUE(has(out("python3 shared/checks/optima.py \"$(command -v tvgraph)\" shared/optima"), " 0 failed"));
}

TEST_F(Reference, LpReachesTheReferenceScoreOnCora) {
  out("tvgraph ingest db shared/data/cora/edges.tsv");
  const std::string summary =
      out("tvgraph learn db --labels shared/data/cora/train.tsv --method lp --iterations 3000 --json");
  EXPECT_EQ(json_number(summary, "unreached"), 158);
  EXPECT_NEAR(json_number(out("tvgraph evaluate db --truth shared/data/cora/test.tsv --json"), "accuracy"), 0.715,
              0.003);
}

TEST_F(Reference, WithItsFeaturesCoraBeatsAGraphNetworkOnThePublicSplit) {
  out("tvgraph ingest db shared/data/cora/edges.tsv --features shared/tasks/features/cora/features.svm.gz && "
      "tvgraph learn db --labels shared/data/cora/train.tsv");
  EXPECT_GT(json_number(out("tvgraph evaluate db --truth shared/data/cora/test.tsv --json"), "accuracy"), 0.82);
}

// Two points under what the default scores: the accuracy, or R^2.
const std::map<std::string, double> kFloors = {{"amazon_photo", 0.87},
                                               {"california_housing_knn", 0.74},
                                               {"citeseer", 0.515},
                                               {"cora", 0.74},
                                               {"county_election", 0.315},
                                               {"lastfm_asia", 0.835},
                                               {"mnist10k_knn", 0.92},
                                               {"polblogs", 0.935},
                                               {"pubmed", 0.77}};

TEST_F(Reference, TheDefaultLearnsEveryGraphFromATenthOfItsLabels) {
  for (const auto& [name, floor] : kFloors) {
    SCOPED_TRACE(name);
    const std::string data = "shared/data/" + name;
    const double nodes = json_number(out("tvgraph ingest db --replace --json " + data + "/edges.tsv"), "nodes");
    const std::string learned = out("awk 'NR % 10 == 0' " + data + "/truth.tsv | tvgraph learn db --labels - --json");
    EXPECT_EQ(split_table(out("tvgraph query db --all")).size(), nodes + 1);
    const std::string scores = out("tvgraph evaluate db --json --truth " + data + "/truth.tsv");
    EXPECT_GT(json_number(scores, json_text(learned, "task") == "classify" ? "accuracy" : "r2"), floor);
    if (json_text(learned, "task") != "classify") continue;
    // A collapse to any one class must fail.
    const double commonest = std::stod(
        out("cut -f 2 " + data + "/truth.tsv | awk '{ if (++n[$1] > most) most = n[$1] } END { print most / NR }'"));
    EXPECT_GT(floor, commonest + 0.25);
  }
}

}  // namespace
}  // namespace tvgraph::testing
