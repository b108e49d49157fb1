#include <gtest/gtest.h>

#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

using namespace std::string_literals;

// One way to save or type a table. @1 and @2 stand for column names, and only edges have the text in square brackets.
struct Variant {
  const char* name;
  const char* text;
};

class SavedOrTyped : public ::testing::TestWithParam<Variant> {
 protected:
  static std::string table(const std::string& first, const std::string& last, bool edges) {
    std::string text;
    bool in_brackets = false;
    for (const char* c = GetParam().text; *c != '\0'; ++c) {
      if (*c == '[' || *c == ']') {
        in_brackets = *c == '[';
      } else if (*c == '@') {
        text += *++c == '1' ? first : last;
      } else if (edges || !in_brackets) {
        text += *c;
      }
    }
    return text;
  }
};

TEST_P(SavedOrTyped, GivesTheCleanFilesEdgesLabelsAndShares) {
  expect_rows(read_edges(table("Source", "Weight", true)), {"ann|bo|1.5", "Zoë|cy|1200"});
  expect_rows(read_labels(table("Node", "Label", false)), {"ann|1.5", "Zoë|1200"});
  expect_rows(read_shares(table("Class", "Share", false)), {"ann|1.5", "Zoë|1200"});
}

INSTANTIATE_TEST_SUITE_P(
    Table, SavedOrTyped,
    ::testing::ValuesIn(std::vector<Variant>{
        {"Commas", "@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"Tabs", "@1\t[target\t]@2\nann\t[bo\t]1.5\nZoë\t[cy\t]1200\n"},
        {"Semicolons", "@1;[target;]@2\nann;[bo;]1.5\nZoë;[cy;]1200\n"},
        {"Bars", "@1|[target|]@2\nann|[bo|]1.5\nZoë|[cy|]1200\n"},
        {"AlignedBlanks", "@1  [target ]@2\n  ann   [bo\t]1.5 \nZoë \t[cy   ]1200\n"},
        {"NoHeader", "ann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"ByteOrderMark", "\xEF\xBB\xBF@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"Windows1252", "@1,[target,]@2\nann,[bo,]1.5\nZo\xEB,[cy,]1200\n"},
        {"Crlf", "@1,[target,]@2\r\nann,[bo,]1.5\r\nZoë,[cy,]1200\r\n"},
        {"Cr", "@1,[target,]@2\rann,[bo,]1.5\rZoë,[cy,]1200\r"},
        {"MixedEndsAndNoLastOne", "@1,[target,]@2\r\nann,[bo,]1.5\nZoë,[cy,]1200"},
        {"DosEndOfFile", "ann,[bo,]1.5\r\nZoë,[cy,]1200\r\n\x1A"},
        {"AllQuoted", "\"@1\",[\"target\",]\"@2\"\n\"ann\",[\"bo\",]\"1.5\"\n\"Zoë\",[\"cy\",]\"1200\"\n"},
        {"Padded", "@1 , [TARGET, ]@2 \n ann , [bo, ]1.5\nZoë, [ \"cy\" ,] 1200\n"},
        {"DecimalCommas", "@1;[target;]@2\nann;[bo;]1,5\nZoë;[cy;]1200\n"},
        {"DecimalCommasWithoutHeader", "ann;[bo;]1,5\nZoë;[cy;]1200\n"},
        {"DecimalCommasAmongBlanks", "ann [bo ]1,5\nZoë [cy ]1200\n"},
        {"QuotedDecimalCommas", "@1,[target,]@2\nann,[bo,]\"1,5\"\nZoë,[cy,]1200\n"},
        {"ThousandsCommas", "@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]\"1,200\"\n"},
        {"ThousandsSpaces", "@1;[target;]@2\nann;[bo;]1,5\nZoë;[cy;]1\u00A0200\n"},
        {"Title", "Our survey, 2021\n\n@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"TitleInASheet", "Survey,[,]\nMade by,Ann[,]\n,[,]\n@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"TitleWithoutHeader", "Survey\n\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"GroupNames", "Who,[Who,]How much\n@1,[target,]@2\nann,[bo,]1.5\nZoë,[cy,]1200\n"},
        {"SepLine", "sep=;\n@1;[target;]@2\nann;[bo;]1.5\nZoë;[cy;]1200\n"},
        {"EmptyRows", "\n@1,[target,]@2\n\nann,[bo,]1.5\n  \n,[,]\nZoë,[cy,]1200\n,[,]\n\n"},
        {"Comments", "# it's \"new\n% too\nann [bo ]1.5 # sure\n#note\nZoë [cy ]1200\n"},
        {"HeaderInAComment", "# @2\t[target\t]@1\n1.5\t[bo\t]ann\n1200\t[cy\t]Zoë\n"},
        {"ColumnsReversed", "@2,[target,]@1\n1.5,[bo,]ann\n1200,[cy,]Zoë\n"},
        {"ExtraColumn", "notes,@1,[target,]@2\nx,ann,[bo,]1.5\n,Zoë,[cy,]1200\n"},
        {"TrailingDelimiter", "ann,[bo,]1.5,\nZoë,[cy,]1200,\n"},
        {"PandasIndex", ",@1,[target,]@2\n0,ann,[bo,]1.5\n1,Zoë,[cy,]1200\n"},
        {"RowNamesFromR", "\"@1\" [\"target\" ]\"@2\"\n\"1\" \"ann\" [\"bo\" ]1.5\n\"2\" \"Zoë\" [\"cy\" ]1200\n"},
        {"FilesJoined", "@1,[target,]@2\nann,[bo,]1.5\n\xEF\xBB\xBF@1,[target,]@2\nZoë,[cy,]1200\n"},
    }),
    [](const auto& variant) { return variant.param.name; });

TEST(EdgeTable, KeepsTheFirstRowOfAFileWithoutHeaderAndSaysSo) {
  const Outcome names = read_edges("alice bob\ncarol dave\n");
  expect_rows(names, {"alice|bob", "carol|dave"});
  expect_says(names.notes, "line 1, \"alice bob\", is read as data (if it is a header, use --header yes)");
  expect_rows(read_edges("node1 node2\nnode3 node4\n"), {"node1|node2", "node3|node4"});
  expect_rows(read_edges("hub 1\n1 2\n2 3\n"), {"hub|1", "1|2", "2|3"});
  expect_rows(read_edges("a b\nstart end\nb c\n"), {"a|b", "start|end", "b|c"});
  expect_rows(read_edges("a b\nb c\n\nstart end\nx y\n"), {"a|b", "b|c", "start|end", "x|y"});
}

TEST(EdgeTable, SaysWhenItTakesUnusualNamesForAHeader) {
  const Outcome outcome = read_edges("author,paper\n1,2\n");
  expect_rows(outcome, {"1|2"});
  expect_says(outcome.notes, "is read as a header (if it is data, use --header no)");
  expect_rows(read_edges("score gene_a gene_b\nhigh TP53 MDM2\n"), {"TP53|MDM2"});
  expect_rows(read_edges("#node1\tnode2\tname\tcombined_score\nTP53\tMDM2\tx\t0.9\n"), {"TP53|MDM2|0.9"});
  expect_rows(read_edges("who,whom,age1,age2\nann,bo,30,40\n"), {"ann|bo"});
}

TEST(EdgeTable, ObeysWhatTheUserSaysOfHeaderAndDelimiter) {
  expect_rows(read_edges("who,whom\nann,bo\n", {.text = {.header = true}}), {"ann|bo"});
  expect_rows(read_edges("from,to\nann,bo\n", {.text = {.header = false}}), {"from|to", "ann|bo"});
  expect_rows(read_edges("a;x,b\n", {.text = {.delimiter = "comma"}}), {"a;x|b"});
  expect_rows(read_edges("a:b\n", {.text = {.delimiter = ":"}}), {"a|b"});
}

TEST(EdgeTable, TakesColumnsByNameOrPosition) {
  const std::string table = "cost:int,who,whom\n3,ann,bo\n";
  expect_rows(read_edges(table, {.source_column = "WHOM", .target_column = "2", .weight_column = "cost"}),
              {"bo|ann|3"});
  expect_says(read_edges(table, {.source_column = "x"}).error,
              "f: has no column \"x\" for --source; it has \"cost:int\", \"who\", \"whom\"");
  expect_says(read_edges("1 2\n", {.weight_column = "3"}).error, "it has 2 columns and no header");
  expect_says(read_edges("1 2\n", {.weight_column = "2"}).error, "column 2 would be read twice");
}

TEST(EdgeTable, TakesNoDateOrCostForAWeight) {
  expect_rows(read_edges(":START_ID(P),cost:int,:END_ID(P)\na,7,b\n"), {"a|b"});
  expect_rows(read_edges("creationDate|PersonId|TagId\n2010-01-01|1|2\n"), {"1|2"});
  expect_rows(read_edges("# SRC DST TIME\n1 2 7\n"), {"1|2"});
  expect_rows(read_edges("a,b,2021-03-04\n"), {"a|b"});
  const Outcome times = read_edges("1 2 1082040961\n");
  expect_rows(times, {"1|2"});
  expect_says(times.notes, "if it is a weight, use --weight 3");
}

TEST(EdgeTable, KeepsIdsAsTheyAreWritten) {
  expect_rows(read_edges("007\t7\n18446744073709551617\t1.0\n"), {"007|7", "18446744073709551617|1.0"});
  expect_rows(read_edges("New  York,\"Doe, \"\"J\"\"\"\n\" a\r\nb\",5\" disk\n"),
              {"New  York|Doe, \"J\"", " a\r\nb|5\" disk"});
  expect_rows(read_edges("\"Weird Al\" Y\tDoe, J\n"), {"\"Weird Al\" Y|Doe, J"});
}

TEST(EdgeTable, ReadsBlanksAndTabsMixed) {
  expect_rows(read_edges("a -> b\nb\t-> c\n"), {"a|b", "b|c"});
  expect_rows(read_edges("1\t2\n2 3\n"), {"1|2", "2|3"});
  expect_rows(read_edges("1 2\t0.5\n2 3\t2\n"), {"1|2|0.5", "2|3|2"});
}

TEST(EdgeTable, WarnsOfLinesThatMayBeRowsOrComments) {
  const Outcome commented = read_edges("1 2\n#2 3\n3 4\n");
  expect_rows(commented, {"1|2", "3|4"});
  expect_says(commented.warnings, "line 2, \"#2 3\"; read as comment");
  const Outcome hashtags = read_edges("#cats,#dogs\nann,#cats\n");
  expect_rows(hashtags, {"#cats|#dogs", "ann|#cats"});
  expect_says(hashtags.warnings, "read as data");
}

TEST(EdgeTable, ReadsWhatNetworkxAndKonectWrite) {
  expect_rows(read_edges("a b {'kind': 'x y', 'weight': 2.5}\nb c {}\nc d {'weight': np.int64(3)}\n"),
              {"a|b|2.5", "b|c", "c|d|3"});
  expect_rows(read_edges("% bip unweighted\n% 2 1 2\n1 1\n1 2\n"), {"L1|R1", "L1|R2"});
  expect_says(read_edges("% sym unweighted\n% 3 2 2\n1 2\n").warnings, "f:2: declares 3 edges, but the file has 1");
}

TEST(EdgeTable, RefusesABadLineByItsPlaceAndValue) {
  expect_refused_edges({
      {"a b 1\n\nb c -0.3\n", "f:3: weight \"-0.3\" is negative"},
      {"a b 1\r\nb c NaN\r\n", "f:2: weight \"NaN\" is not a number"},
      {"a b inf\n", "f:1: weight \"inf\" is infinite"},
      {"a b x\nb c 2\n", "f:1: weight \"x\" is not a number"},
      {"a,b,1\nb,c,\n", "f:2: the weight is missing"},
      {"a\nb c\nc d\n", "f:1: the line \"a\" has 1 field"},
      {"a b\rb c\rc d e\r", "f:3: the line \"c d e\" has 3 fields"},
      {"a,\"b\nc\"\n,d\n", "f:3: the source \"\" is empty"},
      {"a,b\nc,\"d\ne,f\n", "f:2: the line \"c,\"d\" has a quote that is not closed"},
      {"a,b\nc\0,d\n"s, "f:2: the line \"c\\x00,d\" holds binary data"},
      {"a;b;1,234\n", "f:1: the number \"1,234\" is 1234 with a decimal point and 1.234 with a decimal comma"},
      {"a;b;1,5\nb;c;1.234\n", "--decimal comma"},
  });
  expect_rows(read_edges("a;b;1.234\n", {.text = {.decimal = "comma"}}), {"a|b|1234"});
  expect_rows(read_edges("a b -1\nb c\n", {.unweighted = true}), {"a|b", "b|c"});
}

TEST(EdgeTable, SaysWhenAnEndIsMissingAmongNumbers) {
  const Outcome outcome = read_edges("1,2\n2,NaN\n3,4\nNA,4\n4,5\n");
  expect_rows(outcome, {"1|2", "2|NaN", "3|4", "NA|4", "4|5"});
  expect_says(outcome.warnings, "f:2: \"NaN\" is read as a node's id, in 2 places");
  EXPECT_EQ(read_edges("NA,ZA\nZA,BW\nBW,NA\n").warnings, "");
  expect_says(read_edges(",2\n2,3\n3,4\n").error, "f:1: the source \"\" is empty");
}

TEST(EdgeTable, OfOneColumnNamesTheFlagThatSplitsIt) {
  expect_says(read_edges("a:b\nb:c\n").error, "name what parts them with --delimiter");
  expect_says(read_labels("a:x\nb:y\n").notes, "name what parts them with --label-delimiter");
}

TEST(EdgeTable, RefusesWhatIsOverALimit) {
  expect_rows(read_edges("a " + repeated("x", 4096)), {"a|" + repeated("x", 4096)});
  expect_refused_edges({
      {"a b\na " + repeated("x", 4097), "is longer than the limit of 4,096 bytes"},
      {"a b\n" + std::string(kMiB + 1, 'x'), "f:2: the line is longer than the limit of 1 MiB"},
      {"a,b\na,b\n" + std::string(70000, ',') + "c\n", "more than the limit of 65,536 columns"},
  });
}

TEST(EdgeTable, SkipsAndCountsBadLinesWhenAsked) {
  const Outcome outcome =
      read_edges("a,b,1\nb\nb,c,-1\n\xF0\xF1\xF2\xF3\xF4,c,1\n\"c,d,1\nd,e,2\n", {.text = {.skip_bad_lines = true}});
  expect_rows(outcome, {"a|b", "d|e|2"});
  EXPECT_EQ(outcome.skipped, 4U);
  expect_says(outcome.warnings, "f: skipped 4 bad lines; the first is line 2");
}

TEST(EdgeTable, KeepsOrderAndLineNumbersAcrossChunks) {
  std::string text = "from,to\r\n";
  Lines expected;
  for (int i = 0; i < 40000; ++i) {
    const std::string id = std::to_string(i);
    text += i % 4 == 0 ? id + ",\"a\r\n" + id + "\"\r\n" : id + ",b\r\n";
    expected.push_back(i % 4 == 0 ? id + "|a\r\n" + id : id + "|b");
  }
  for (const unsigned threads : {1, 8}) {
    expect_rows(read_edges(text, {}, "f", threads), expected);
    expect_says(read_edges(text + "first\r\n" + repeated("later\r\n", 40000), {}, "f", threads).error,
                "f:50002: the line \"first\"");
  }
}

TEST(EdgeFileReader, ReadsEachFileInItsOwnFormatAndAddsTheNodes) {
  const Scratch scratch;
  const Outcome outcome =
      read_edge_paths({scratch.write("a.csv", "to,from\nb,a\n"), scratch.write("b", "graph { b -- c }")},
                      {.nodes_file = scratch.write("nodes", "name,id\nDee,d\n")});
  expect_rows(outcome, {"a|b", "b|c"});
  EXPECT_EQ(outcome.nodes, (Lines{"a", "b", "c", "d"}));
}

TEST(EdgeFileReader, RefusesNonsenseBeforeReading) {
  const Scratch scratch;
  const std::string file = scratch.write("f", "a b\n");
  EXPECT_THROW(open_edge_files({scratch.path("absent")}), InputError);
  EXPECT_THROW(open_edge_files({scratch.root()}), InputError);
  EXPECT_THROW(open_edge_files({"-", "-"}), UsageError);
  for (const EdgeFileOptions& options : std::vector<EdgeFileOptions>{{.format = "x"},
                                                                     {.source_column = "0"},
                                                                     {.weight_column = "3", .unweighted = true},
                                                                     {.text = {.encoding = "x"}},
                                                                     {.text = {.delimiter = "x"}},
                                                                     {.text = {.decimal = "x"}}}) {
    EXPECT_THROW(open_edge_files({file}, options), UsageError);
  }
}

TEST(LabelTable, TellsAHeaderFromTheFirstLabel) {
  expect_rows(read_labels("alice cycling\nbob golf\n"), {"alice|cycling", "bob|golf"});
  expect_rows(read_labels("id,party\nann,green\n"), {"ann|green"});
  expect_rows(read_labels("ann,class\nbo,class\n"), {"ann|class", "bo|class"});
  expect_rows(read_labels("ann,NA\nbo,1.5\n"), {"ann|", "bo|1.5"});
}

TEST(LabelTable, OfIdsAloneMakesEachPositive) {
  for (const char* text : {"7\n12\n", "id\n7\n12\n", "Node\r\n7\r\n12", "account\n7\n12\n"})
    expect_rows(read_labels(text), {"7|positive", "12|positive"});
  expect_rows(read_labels("ann\n"), {"ann|positive"});
  expect_rows(read_labels("name\nAnn Lee\nBo Yu\n"), {"Ann Lee|positive", "Bo Yu|positive"});
}

TEST(LabelTable, AsksWhichColumnOfAWideTable) {
  const std::string table = "id|name|gender\n1|Ann|f\n2|Bo|\n";
  expect_says(read_labels(table).error, "Choose with --label-column from \"id\", \"name\", \"gender\"");
  expect_rows(read_labels(table, {.label_column = "gender"}), {"1|f", "2|"});
  expect_rows(read_labels(table, {.node_column = "name", .label_column = "3"}), {"Ann|f", "Bo|"});
}

TEST(LabelTable, ReadsNaAsNoValueOnlyAmongNumbers) {
  expect_rows(read_labels("a,1.5\nb,NA\nc,nan\nd,#N/A\ne,-2\n"), {"a|1.5", "b|", "c|", "d|", "e|-2"});
  const Outcome regions = read_labels("node,label\na,1\nb,NA\nc,\"1,5\"\nd,EU\n");
  expect_rows(regions, {"a|1", "b|NA", "c|1,5", "d|EU"});
  expect_says(regions.warnings, "f:3: \"NA\" is read as a class");
  expect_says(read_labels("a,1.5\nb,2.5\nc,about 3\n").warnings, "f:3: the label \"about 3\" is not a number");
}

TEST(LabelTable, SettlesTheDecimalMarkFromTheWholeFile) {
  expect_rows(read_labels("a;1,234\nb;-0,5\n"), {"a|1.234", "b|-0.5"});
  expect_rows(read_labels("a;1,234\nb;0.5\n"), {"a|1234", "b|0.5"});
  expect_rows(read_labels("a;1.234\nb;0,5\n"), {"a|1234", "b|0.5"});
  expect_says(read_labels("a;1,234\nb;0,5\nc;0.5\n").error, "f:1: the number \"1,234\"");
  expect_rows(read_labels("a;1,2\nb;2,3\n", {.text = {.decimal = "point"}}), {"a|1,2", "b|2,3"});
}

TEST(LabelTable, WarnsOfOneWordOrInfinityAmongValues) {
  for (const std::string odd : {"inf", "about 3", "(2.5)"}) {
    expect_says(read_labels("a,1.5\nb," + odd + "\nc,2.5\n").warnings, ":2: the label \"" + odd + "\" is not a number");
  }
}

TEST(LabelTable, KeepsMinusOneAsAClassUnlessTold) {
  const std::string table = "a,-1\nb,-1.0\nc,0\n";
  const Outcome kept = read_labels(table);
  expect_rows(kept, {"a|-1", "b|-1.0", "c|0"});
  expect_says(kept.warnings, "2 of 3 labels are -1");
  const Outcome dropped = read_labels(table, {.unlabelled = "-1"});
  expect_rows(dropped, {"a|", "b|", "c|0"});
  EXPECT_EQ(dropped.warnings + read_labels("a,-1\nb,1\n").warnings, "");
}

TEST(LabelTable, ReadsJsonLines) {
  expect_rows(
      read_labels(
          "{\"node\":98765432109876543210,\"x\":{\"label\":1},\"label\":\"a\"}\n\n{\"label\":null,\"node\":\"b\"}"),
      {"98765432109876543210|a", "b|"});
  expect_says(read_labels("{\"node\":1,\"label\":2}\n{\"node\":1}\n").error, "f:2: the object has no value \"label\"");
  expect_says(read_labels("{\n\"node\":1}").error, "f:1: the line \"{\" is not one JSON object");
}

TEST(NodeList, KeepsEachLineWholeUnlessAllHaveColumns) {
  expect_rows(read_nodes("New York\r\nLos Angeles\r\n"), {"New York", "Los Angeles"});
  expect_rows(read_nodes("Doe, J\nAnn\n\n\"a\nb\"\n"), {"Doe, J", "Ann", "a\nb"});
  expect_rows(read_nodes("Node\nann\n"), {"ann"});
  expect_rows(read_nodes("1 Paris\n2 Rome\n"), {"1", "2"});
  expect_rows(read_nodes("Cities\n\nname;point:ID\nParis;p\nRome;r\n"), {"p", "r"});
  expect_says(read_nodes("graph { a }").error, "is DOT, but a table is needed");
}

TEST(ShareTable, TakesOnlyOnePositiveShareAClass) {
  expect_rows(read_shares("red,25%\nblue,75 %\n"), {"red|0.25", "blue|0.75"});
  expect_refusals({{"red,1\nblue,0\n", "f:2: the share \"0\" is not a positive number"},
                   {"red,inf\n", "f:1: the share \"inf\""},
                   {"red,1\nred,2\n", "f:2: the class \"red\" already has a share, on line 1"},
                   {"label,share\n", "f: has no rows"}},
                  read_shares);
}

}  // namespace
}  // namespace tvgraph::testing
