// Tables of labels that could be read in a wrong way.
#include <gtest/gtest.h>

#include "tests/storage/formats/read_back.h"

namespace tvgraph::testing {
namespace {

const Lines kGraph = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "ann", "bo", "cy", "film:3", "film:4"};

Outcome read_for_graph(std::string_view text, const LabelFileOptions& options = {}) {
  return read_labels(text, options, "f", kGraph);
}

TEST(LabelColumns, PassOverKeysAndEmptyColumns) {
  for (const char* text : {"index,account,segment\n0,ann,red\n1,bo,blue\n", "id,who,label\n101,ann,red\n102,bo,blue\n",
                           "101,ann,red\n102,bo,blue\n", "2021-03-04,ann,red\n2021-03-04,bo,blue\n",
                           "node,colour,,\nann,red,,\nbo,blue,,\n", "ann,,red\nbo,,blue\n", "0,1\nann,red\nbo,blue\n",
                           "\"x\"\n\"ann\" \"red\"\n\"bo\" \"blue\"\n", ",name,label\nann,Ann Lee,red\nbo,Bo Yu,blue\n",
                           "ann 0 1 0 red\nbo 1 1 0 blue\n", "ann,red,0.9\nbo,blue,0.8\n", "ann\001red\nbo\001blue\n",
                           "account_id,hue\nann,red\nbo,blue\n"}) {
    SCOPED_TRACE(text);
    const Outcome outcome = read_for_graph(text);
    expect_rows(outcome, {"ann|red", "bo|blue"});
    expect_warning(outcome, "");
  }
  expect_rows(read_for_graph("red,ann\nred,bo\nblue,cy\n"), {"ann|red", "bo|red", "cy|blue"});
}

TEST(LabelColumns, ThatCouldBeOthersGetAWarning) {
  expect_warning(read_for_graph("id,user_id,label\n1,7,red\n2,4,blue\n"), "use --node-column user_id");
  expect_warning(read_for_graph(",age,label\n0,7,red\n1,7,blue\n"), "use --node-column 1");
  expect_warning(read_for_graph("red,1\nblue,8\n"), "use --node-column 2");
  expect_warning(read_for_graph("0,7,red\n1,4,blue\n"), "--label-column");
  expect_warning(read_for_graph("1 2 3\n6 7 8\n"), "lists the members of a class");
  expect_warning(read_for_graph("0\t1 2 3\n1\t6 7 8\n"), "the members of a class");
  expect_warning(read_for_graph("source,target\n1,2\n"), "the header is that of edges");
  expect_warning(read_for_graph("5\t1,2\n6\t2,3\n"), "");
  const std::string ragged = read_for_graph("1 2\n3 4 5\n6 7 8 0\n9 10\n").error;
  expect_says(ragged, "write a row for each pair");
  expect_says(ragged, "--task multilabel");
  expect_says(read_for_graph("1,a\n2,b\n3,a,b\n4,a\n").error, "join them with | and use --task multilabel");
  EXPECT_EQ(ragged.find("--skip-bad-lines"), std::string::npos);
}

TEST(LabelColumns, NameTheSideOfABipartiteGraph) {
  const Lines films = {"user:3", "film:3", "film:4"};
  expect_rows(read_labels("film,label\n3,red\n4,blue\n", {}, "f", films), {"film:3|red", "film:4|blue"});
  expect_rows(read_labels("film\n3\n", {}, "f", films), {"film:3|positive"});
  expect_rows(read_for_graph("user,label\n3,red\n"), {"3|red"});
}

TEST(LabelsByLine, KeepTheirPlacesPastEmptyAndSkippedLines) {
  expect_rows(read_labels("0\n\n1\n", {.first_id = 1}), {"1|0", "2|", "3|1"});
  expect_rows(read_labels("# made today\n\nred\n", {.first_id = 0}), {"1|red"});
  expect_rows(read_labels("label\n\"\"\nNew York\n", {.first_id = 5}), {"5|", "6|New York"});
  expect_rows(
      read_labels("a,b\n1,x\n1,2,3\n,\n4,y\n", {.label_column = "b", .text = {.skip_bad_lines = true}, .first_id = 0}),
      {"0|x", "2|", "3|y"});
  expect_says(read_labels("ann,red\n", {.first_id = 0}).error, "usage: --first-id is for labels with no ids");
  for (const char* text : {"0\n0\n1\n1\n", "1.5\n2.5\n", "class\n3\n4\n"})
    expect_warning(read_labels(text), "--first-id N");
  expect_warning(read_labels("4\n9\n2\n"), "");
}

TEST(LabelValues, ThatMayStandForNoLabelGetAWarning) {
  expect_warning(read_labels("a,cat\nb,Unknown\nc,dog\n"), "use --unlabelled Unknown");
  expect_warning(read_labels("a,cat\nb,-1\nc,dog\n"), "1 of 3 labels is -1");
  expect_warning(read_labels("a,0\nb,-1\nc,1\nd,2\n"), "1 of 4 labels is -1");
  expect_warning(read_labels("a,10.5\nb,-999\nc,12\n"), "is -999");
  expect_warning(read_labels("a,$1200\nb,$900\n"), "--task regress");
  for (const char* text : {"a,-1\nb,1\nc,1\n", "a,-1\nb,-2.5\nc,3\nd,4\n"}) expect_warning(read_labels(text), "");
  expect_rows(read_labels("a,cat\nb,unknown\n", {.unlabelled = "unknown"}), {"a|cat", "b|"});
}

TEST(JsonLabels, MayBeListsAndHaveOtherUsualNames) {
  expect_rows(read_labels("{\"node\":1,\"label\":[\"a\",\"b\"],\"x\":[2]}\n{\"node\":2,\"label\":[]}\n"),
              {"1|a|b", "2|[]"});
  expect_rows(read_labels("{\"id\":1,\"class\":\"a\"}\n{\"id\":2,\"node\":3,\"label\":\"b\"}\n"), {"1|a", "3|b"});
}

}  // namespace
}  // namespace tvgraph::testing
