// Tables of edges that could be read in a wrong way.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

const std::vector<std::pair<int, int>> kEdges = {{5, 6}, {7, 8}, {1, 2}, {6, 8}, {2, 3},
                                                 {1, 3}, {5, 7}, {3, 4}, {6, 7}, {4, 5}};

// A row for each edge: {0} and {1} are its ends, {2} counts the rows from 1, and {3} is 0, 1 or 2.
Lines rows_like(const std::string& pattern) {
  Lines rows;
  for (const auto& [source, target] : kEdges)
    rows.push_back(fmt::format(fmt::runtime(pattern), source, target, rows.size() + 1, rows.size() % 3));
  return rows;
}

std::string table(const std::string& header, const std::string& pattern) {
  std::string text = header.empty() ? "" : header + "\n";
  for (const std::string& row : rows_like(pattern)) text += row + "\n";
  return text;
}

struct Case {
  std::string header;
  std::string row;
  std::string edge;     // empty if only the warning matters
  std::string warning;  // empty for none
};

void expect_all(const std::vector<Case>& cases) {
  for (const Case& each : cases) {
    SCOPED_TRACE(each.header + " / " + each.row);
    const Outcome outcome = read_edges(table(each.header, each.row));
    if (!each.edge.empty()) expect_rows(outcome, rows_like(each.edge));
    expect_warning(outcome, each.warning);
  }
}

TEST(EdgeColumns, PassOverAKeyAnIndexOrATime) {
  expect_all({
      {"id,user_id,friend_id", "{2},{0},{1}", "{0}|{1}"},
      {"index,a,b", "{2},{0},{1}", "{0}|{1}"},
      {"transaction_id,payer,payee,amount", "T{2},{0},{1},9.5", "{0}|{1}"},
      {"Unnamed: 0,u,v", "{2},{0},{1}", "{0}|{1}"},
      {"", "{2},n{0},n{1}", "n{0}|n{1}"},
      {"", "2021-03-0{3} 10:00:00,{0},{1}", "{0}|{1}"},
      {"", "160000000{3}\t{0}\t{1}\t2", "{0}|{1}|2"},
      {"", "0.{2}5 {0} {1}", "{0}|{1}"},
      {"created_at,who,whom", "day{3},{0},{1}", "{0}|{1}"},
      {"caller,callee,start,end", "{0},{1},{2},{2}0", "{0}|{1}"},
      {"a,b,start,end", "{0},{1},{2},{2}0", "",
       "those may be times (if those are not the ends, use --source a --target b"},
      {"who,start,end,whom", "n{0},2021-03-04,2021-03-05,n{1}", "n{0}|n{1}"},
  });
}

TEST(EdgeColumns, AreFoundAtTheEndOfALogAndAroundARelation) {
  expect_all({
      {"step,type,amount,nameOrig,oldbalanceOrg,nameDest", "{3},CASH,5.5,C{0},0.5,C{1}", "C{0}|C{1}"},
      {"ts,proto,src_port,dst_port,src_ip,dst_ip", "{2},tcp,80,8{3},10.0.0.{0},10.0.0.{1}", "10.0.0.{0}|10.0.0.{1}"},
      {"duration,start station id,end station id", "{2}0,{0},{1}", "{0}|{1}"},
      {"", "n{0}\tkind{3}\tn{1}", "n{0}|n{1}"},
      {"drug,relation,other", "{0},r{3},{1}", "{0}|{1}"},
      {"", "{0} likes {1}", "{0}|{1}", "column 2 is taken for the name of a relation"},
  });
}

TEST(EdgeColumns, StayTheFirstTwoWithAWarningWhereOthersAreAsLikely) {
  expect_all({
      {"", "{2},{0},{1}", "", "use --source 2 --target 3"},
      {"id,manager_id,mentor_id", "{2},{0},{1}", "{2}|{0}", "use --source manager_id --target mentor_id"},
      {"branch,channel,from_acct,to_acct", "b{3},web,{0},{1}", "b{3}|web", "use --source from_acct --target to_acct"},
      {"", "2882{3} {0} {1}", "", "use --source 2 --target 3"},
      {"", "e {0} {1}", "", "use --source 2 --target 3"},
      {"", "{2} {0} {1} 9 {3}", "", "--format adjlist"},
  });
}

TEST(EdgeColumns, OfACleanTableRaiseNoDoubt) {
  expect_all({
      {"", "{0} {1} 2", "{0}|{1}|2"},
      {"", "{2} {0} 0.5", "{2}|{0}|0.5"},
      {"", "{2}\t{0}\t2", "{2}|{0}|2"},
      {"", "110{0}.123{0} 110{1}.123{1} 3", "110{0}.123{0}|110{1}.123{1}|3"},
      {"", "108204096{0} 108204096{1} 3", "108204096{0}|108204096{1}|3"},
      {"", "u{0},genre{3},4", "u{0}|genre{3}|4"},
      {"id,parent_id,depth", "{2},{0},{3}", "{0}|{2}"},
      {"who,whom,from_city,to_city", "n{0},n{1},c{3},c{3}", "n{0}|n{1}"},
      {"user_id,friend_id", "{0},{1}", "{0}|{1}"},
      {"employee_id,manager_id", "{0},{1}", "{0}|{1}"},
      {"citing_paper,cited_paper", "{0},{1}", "{0}|{1}"},
      {"userId,movieId", "{0},10{1}", "{0}|10{1}"},
      {"", "std::a{0} std::a{1}", "std::a{0}|std::a{1}"},
      {"", "fe80::{0},fe80::{1}", "fe80::{0}|fe80::{1}"},
  });
  for (const char* path : {"0,1\n1,2\n2,3\n3,4\n4,5\n", "0,1\n0,2\n1,2\n2,3\n", "1 2 5\n2 3 7\n3 4 1\n4 5 2\n5 6 9\n"})
    expect_warning(read_edges(path), "");
}

TEST(EdgeHeader, IsKnownByItsWordsOrByHowProgramsWriteIt) {
  expect_all({
      {"from_url,to_url", "p{0}.html,p{1}.html", "p{0}.html|p{1}.html"},
      {"Person,Friend", "n{0},n{1}", "n{0}|n{1}"},
      {"V1\tV2", "n{0}\tn{1}", "n{0}|n{1}"},
      {"_c0,_c1", "n{0},n{1}", "n{0}|n{1}"},
      {"0,1", "n{0},n{1}", "n{0}|n{1}"},
      {"0,1", "100{0},100{1}", "100{0}|100{1}", "is read as a header (if it is data, use --header no)"},
      {"\"V1\" \"V2\"", "\"{2}7\" {0} {1}", "{0}|{1}"},
      {"V1 V2", "{2} {0} {1}", "{0}|{1}"},
      {"from\tto", "{2}\t{0}\t{1}", "{0}|{1}", "has no name for the first column"},
  });
  expect_says(read_edges(table("0,1", "{0},{1}")).warnings, "is read as data (if it is a header, use --header yes)");
  expect_says(read_edges(table("wer,wen", "n{0},n{1}")).warnings, "use --header yes");
}

TEST(EdgeTable, TakesAnyShortDelimiterAndPassesOverEmptyColumns) {
  expect_all({
      {"", "{0}\x01{1}", "{0}|{1}"},
      {"", "n {0}\x1Fn,{1}", "n {0}|n,{1}"},
      {"", "{0}::{1}::2", "{0}|{1}|2"},
      {"", "{0}||{1}", "{0}|{1}"},
      {"", ",{0},,{1},,2,", "{0}|{1}|2"},
      {",,a,b,,", ",,{0},{1},,", "{0}|{1}"},
  });
  for (const std::string delimiter : {"<SEP>", " - ", "→", "\x02", "|~|"}) {
    expect_rows(read_edges("a-1" + delimiter + "<b|\n\"c" + delimiter + "\"" + delimiter + "d e\n",
                           {.text = {.delimiter = delimiter}}),
                {"a-1|<b|", "c" + delimiter + "|d e"});
  }
  expect_rows(read_edges("a\x01z\n", {.text = {.delimiter = "\\001"}}), {"a|z"});
}

TEST(EdgeWeights, AreFoundInADictionaryHoweverItIsSpelled) {
  for (const char* row : {"a b {'weight':9}", "a b {\"kind\": \"x y\", \"weight\": 9}", "a\tb\t{'k': 1, 'weight': 9.0}",
                          "a,b,{'k': (1, 2), 'weight': 9}", "a,b,\"{\"\"weight\"\": 9}\"", "a b { 'Weight' : '9' }",
                          "a;b;{'note': \"'weight': 1\", 'inner': {'weight': 2}, 'weight': Decimal('9')}",
                          "source,target,data\na,b,{'weight': 9}"}) {
    const Outcome outcome = read_edges(std::string(row) + "\n");
    expect_rows(outcome, {"a|b|9"});
    expect_warning(outcome, "");
  }
  expect_rows(read_edges("a b\nb c {'weight': 2}\n"), {"a|b", "b|c|2"});
  expect_rows(read_edges("a b {'calls': 4}\n", {.weight_column = "calls"}), {"a|b|4"});
  expect_warning(read_edges("a b {'value': 4}\n"), "use --weight value");
  expect_refused_edges({{"a b {}\nb c {'weight': 2\n", "f:2: \"{'weight': 2\" is not a whole dictionary"},
                        {"a b {'weight': None}\n", "weight \"None\" is not a number"}});
}

TEST(EdgeWeights, ThatAreNamedAsDistancesGetAWarning) {
  expect_warning(read_edges("from,to,length_km\na,b,3\n", {.weight_column = "3"}), "use --distances");
  expect_warning(read_edges("a b {'dist': 3}\n", {.weight_column = "dist"}), "use --distances");
  expect_warning(read_edges("graph { a -- b [len=3] }", {.weight_column = "len"}), "use --distances");
  expect_warning(read_edges(",a,b,c\na,0,2,3\nb,2,0,4\nc,3,4,0\n"), "use --distances");
  expect_warning(read_edges("from,to,inverse_distance\na,b,3\n", {.weight_column = "3"}), "");
}

TEST(EdgeWeights, TakeTheirDecimalMarkFromTheOtherColumns) {
  expect_rows(read_edges("from;to;weight;share\na;b;1.622;0,43\nb;c;909;0,5\n"), {"a|b|1622", "b|c|909"});
  expect_warning(read_edges("from;to;weight\na;b;1.622\nb;c;909\n"), "--decimal comma");
  expect_warning(read_edges("from;to;weight\na;b;1.622\nb;c;0.909\n"), "");
}

TEST(TwoKindsOfNode, AreKeptApartOnRequest) {
  expect_rows(read_edges("user,film,weight\n1,1,2\n", {.bipartite = true}), {"user:1|film:1|2"});
  expect_rows(read_edges("1 1\n", {.bipartite = true}), {"L1|R1"});
  expect_rows(read_edges("%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n", {.bipartite = true}),
              {"L1|R1"});
  expect_says(read_edges("graph { a -- b }", {.bipartite = true}).error, "usage: --bipartite does not apply");
  const Scratch scratch;
  EXPECT_EQ(read_edge_paths({scratch.write("e", "user,film\n1,1\n")},
                            {.nodes_file = scratch.write("n", "film\n2\n"), .bipartite = true})
                .nodes,
            (Lines{"film:1", "film:2", "user:1"}));
}

TEST(TwoKindsOfNode, GetAWarningByTheirNamesOrTheirNumbers) {
  for (const char* header : {"userId,movieId", "customer,product", "author_id,paper_id", "gadget_id,widget_id"})
    expect_warning(read_edges(table(header, "{0},{1}")), "use --bipartite");
  expect_warning(read_edges(table("", "{0}::{1}::{3}.5::97830076{3}")), "use --bipartite");
  std::mt19937 random(1);
  const auto pairs = [&](unsigned users, unsigned items) {
    std::string text;
    for (int i = 0; i < 3000; ++i) text += fmt::format("{}\t{}\n", 1 + random() % users, 1 + random() % items);
    return text;
  };
  expect_warning(read_edges(pairs(94, 168)), "use --bipartite");
  expect_warning(read_edges(pairs(168, 168)), "");
}

TEST(SquareMatrix, IsReadWithOrWithoutNames) {
  const Lines named = {"a|b|2", "b|a|2", "b|c", "c|b"};
  for (const char* text :
       {",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "a,b,c\n0,2,0\n2,0,1\n0,1,0\n", "a;0;2;0\nb;2;0;1\nc;0;1;0\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 2 0 1\n\"c\" 0 1 0\n", "who,a,b,c\na,,2,\nb,2,,TRUE\nc,,TRUE,\n"}) {
    const Outcome outcome = read_edges(text);
    expect_rows(outcome, named);
    expect_warning(outcome, "");
  }
  expect_rows(read_edges("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",0,0,1\n\"3\",0,0,0\n"), {"1|2", "2|3"});
  const std::string bare = "0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n";
  expect_warning(read_edges(bare), "--first-id N");
  const Outcome numbered = read_edges(bare, {.first_id = 1});
  expect_rows(numbered, {"1|2", "2|3"});
  EXPECT_EQ(numbered.nodes, (Lines{"1", "2", "3", "4"}));
  expect_says(read_edges(",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\n").error, "4 columns and 2 rows; is it whole?");
  expect_rows(read_edges("1 2 3\n2 3 1\n3 1 2\n"), {"1|2|3", "2|3", "3|1|2"});
}

TEST(Advice, NeverLeadsToAWrongGraph) {
  for (const char* text : {"a x b\nc y d\n", "New York Boston\nParis Rome\nSan Diego Lima\n", "1 2 3\n2 3\n3\n4\n",
                           "a,b\nc;d\ne;f\nb,c\n"}) {
    const std::string error = read_edges(text).error;
    expect_says(error, "--format adjlist");
    EXPECT_EQ(error.find("--skip-bad-lines"), std::string::npos) << error;
    EXPECT_EQ(error.find("use --unweighted"), std::string::npos) << error;
  }
  expect_says(read_edges(table("", "{0},{1}") + "9\n").error, "--skip-bad-lines");
  expect_says(read_edges(table("", "{0},{1},friend")).error, "use --unweighted");
  expect_warning(read_edges("1\t2,3\n2\t3,4\n3\t4\n"), "--format adjlist");
  expect_warning(read_edges("node,label\n1,red\n"), "its header is that of labels");
}

TEST(PlainNumbers, SpellEachIdOneWay) {
  expect_rows(read_edges("007,7.0\n１２,1.2e+01\n-0,1.5\n", {.text = {.plain_numbers = true}}),
              {"7|7", "12|12", "0|1.5"});
  expect_rows(read_edges("graph { \"01\" -- \"12e3\" }", {.text = {.plain_numbers = true}}), {"1|12e3"});
  expect_rows(read_labels("03,2.0\n", {.text = {.plain_numbers = true}}), {"3|2"});
}

}  // namespace
}  // namespace tvgraph::testing
