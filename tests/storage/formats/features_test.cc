#include <gtest/gtest.h>

#include "tests/storage/formats/read_back.h"

namespace tvgraph::testing {
namespace {

TEST(FeatureTable, WarnsOfCategoriesThatDifferOnlyInSpelling) {
  const std::string rows = "id,land\na,north\nb,south\nc,north\nd,south\n";
  expect_warning(read_features(rows + "e,NORTH\n"), R"("north" and "NORTH" of the column "land")");
  expect_warning(read_features(rows + "e,east\n"), "");
}

TEST(FeatureTable, TellsTheKindOfEachColumn) {
  const Outcome outcome =
      read_features("city,id,age,member,since\nOslo,a,31.5,yes,1970-01-03\nRome,b,,No,\nOslo,c,NA,,1971-01-01\n");
  expect_rows(outcome, {"a age=31.5 member=1 since=2 city=Oslo", "b age=nan since=nan city=Rome",
                        "c age=nan member=nan since=365 city=Oslo"});
  expect_warning(outcome, "");
}

TEST(FeatureTable, ReadsAsItWasSavedOrTyped) {
  for (const char* text :
       {"id,x,y\na,1.5,2\nb,3,4\n", "id;x;y\r\na;1,5;2\r\nb;3;4\r\n", "id  x y\na 1.5 2\nb 3\t4\n",
        "Survey\n\nid,x,y,\na,1.5,2,\n\nb,3,4,\n", ",account,x,y\n0,a,1.5,2\n1,b,3,4\n", ",x,y\na,1.5,2\nb,3,4\n",
        "\"x\" \"y\"\n\"a\" 1.5 2\n\"b\" 3 4\n", "x,y,node\n1.5,2,a\n3,4,b\n"}) {
    SCOPED_TRACE(text);
    expect_rows(read_features(text), {"a x=1.5 y=2", "b x=3 y=4"});
  }
  expect_rows(read_features("id,x,y\na,1,2\n", {.ignored_columns = {"x"}}), {"a y=2"});
  expect_rows(read_features("id,Unnamed: 0,Unnamed: 0.1,Unnamed: 0x\na,0,0,2\n"), {"a Unnamed: 0x=2"});
  expect_rows(read_features("id,x,y\na,1,2\n", {.columns = {"2"}}), {"a x=1"});
}

TEST(FeatureTable, WithNoIdsKeepsEachRowsPlace) {
  expect_rows(read_features("x,y\n1,2\n,\n3,4\n", {.first_id = 1}), {"1 x=1 y=2", "2 x=nan y=nan", "3 x=3 y=4"});
  expect_says(read_features("0.5 1\n0.25 2\n").error, "number the rows with --first-id");
  expect_says(read_features("x y z\n1 2 3\n4 5 6\n7 8\n", {.first_id = 1}).error, "f:4: the line \"7 8\" has 2 fields");
  const Outcome with_ids = read_features("id,x\na,1\n", {.first_id = 1});
  expect_rows(with_ids, {"a x=1"});
  expect_warning(with_ids, "--first-id is not used for it");
}

TEST(FeatureTable, RefusesAMistakeAmongNumbersAndLeavesOutASecondId) {
  std::string table = "id,x,serial\n";
  for (int i = 0; i < 30; ++i)
    table += "n" + std::to_string(i) + "," + std::to_string(i * i) + ",s" + std::to_string(i) + "\n";
  expect_warning(read_features(table), "\"serial\" only tells the rows apart");
  expect_says(read_features(table + "z,1..5,s\n").error, "f:32: the column \"x\" has numbers, and \"1..5\" is none");
  expect_says(read_features("id,x\n").error, "has no rows");
}

TEST(FeatureTable, PassesOverWord2vecsFirstLine) {
  const Outcome outcome = read_features("2 3\nthe 1 2 3 \n, 4 5 6 \n");
  expect_rows(outcome, {"the column 2=1 column 3=2 column 4=3", ", column 2=4 column 3=5 column 4=6"});
  expect_warning(outcome, "");
  expect_warning(read_features("3 2\na 1 2\nb 3 4\n"), "declares 3 rows, but the file has 2");
  expect_rows(read_features("7 2\n8 3\n"), {"7 column 2=2", "8 column 2=3"});
}

TEST(FeatureMatrix, KeepsTheRowsOfZerosThatScikitLearnWrites) {
  expect_rows(read_features("0,1 \n \n1 2:3\n", {.first_id = 0}), {"0", "1", "2 2=3"});
  expect_warning(read_features("1 2:3\n\n1 1:1\n", {.first_id = 0}), "f:2: the empty line is passed over");
  expect_warning(read_features("1 2:3\n1 1:1\n\n", {.first_id = 0}), "");
}

TEST(FeatureMatrix, IsReadFromSvmlightAndMatrixMarket) {
  expect_rows(read_features("# note\na 3:0.5 1:2 # why\nb\n"), {"a 1=2 3=0.5", "b"});
  expect_rows(read_features("1 qid:7 2:3\n1 1:1\n", {.first_id = 0}), {"0 2=3", "1 1=1"});
  expect_rows(read_features("%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 0.5\n"),
              {"1 1=0.5", "2 0=0.5", "3"});
  expect_refusals({{"1 2:3\n1 1:1\n", "number the lines with --first-id"},
                   {"a 1:2 x\n", "f:1: \"x\" is not index:value"},
                   {"a 1:1e39\n", "over the limit of 3.4e38"},
                   {"a 16777216:1\n", "over the limit of 16,777,215"},
                   {"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "is it whole?"},
                   {"%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", "f:3: an entry lies outside"},
                   {"graph { a }", "is DOT; features are"}},
                  [](const std::string& text) { return read_features(text); });
}

}  // namespace
}  // namespace tvgraph::testing
