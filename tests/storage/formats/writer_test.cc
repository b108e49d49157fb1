#include <gtest/gtest.h>

#include <cmath>

#include "storage/formats/writers/graph_writer.h"
#include "storage/formats/writers/row_writer.h"
#include "tests/storage/formats/read_back.h"

namespace tvgraph::testing {
namespace {

std::string sample_rows(RowFormat format) {
  RowWriter rows(format, {"node", "value"});
  rows.header();
  rows.text("Doe, \"J\"").number(0.1 + 0.2).end_row();
  rows.text("a\tb\\").number(0.1F).end_row();
  rows.text("#tag").number(2.0 / 3, 3).end_row();
  rows.text(" x").whole(18446744073709551615U).end_row();
  rows.text("é").none().end_row();
  return std::string(rows.buffer());
}

TEST(RowWriter, QuotesOnlyWhatItsFormatMust) {
  EXPECT_EQ(sample_rows(RowFormat::kTsv),
            "node\tvalue\nDoe, \"J\"\t0.30000000000000004\n\"a\tb\\\"\t0.1\n#tag\t0.667\n"
            "\" x\"\t18446744073709551615\né\t\n");
  EXPECT_EQ(sample_rows(RowFormat::kCsv),
            "node,value\n\"Doe, \"\"J\"\"\",0.30000000000000004\n\"a\tb\\\",0.1\n#tag,0.667\n"
            "\" x\",18446744073709551615\né,\n");
  EXPECT_EQ(sample_rows(RowFormat::kJsonLines), R"({"node":"Doe, \"J\"","value":0.30000000000000004}
{"node":"a\u0009b\\","value":0.1}
{"node":"#tag","value":0.667}
{"node":" x","value":18446744073709551615}
{"node":"é","value":null}
)");
}

TEST(RowWriter, GuardsFormulasInCsvAndLeavesNumbersAlone) {
  RowWriter csv(RowFormat::kCsv, {"text"});
  for (const char* text : {"=1+1", "+x", "-x", "@x", "'=x", "-inf", "-1.5e3", "+7", "it's", "'x"})
    csv.text(text).end_row();
  EXPECT_EQ(csv.buffer(), "\"'=1+1\"\n\"'+x\"\n\"'-x\"\n\"'@x\"\n\"''=x\"\n\"'-inf\"\n-1.5e3\n+7\nit's\n'x\n");
  EXPECT_EQ(RowWriter(RowFormat::kTsv, {"text"}).text("=1+1").buffer(), "=1+1");
}

TEST(RowWriter, GuardsFormulasThatOtherSeparatorsWouldCutOut) {
  RowWriter csv(RowFormat::kCsv, {"text"});
  for (const char* text : {"x;=2+2;", "x\t@a", "x\n\"-a", "x;'=a", "x;y"}) csv.text(text).end_row();
  EXPECT_EQ(csv.buffer(), "\"x;'=2+2;\"\n\"x\t'@a\"\n\"x\n'\"\"-a\"\n\"x;''=a\"\nx;y\n");
}

TEST(RowWriter, WritesNoNumberThatJsonLacks) {
  EXPECT_EQ(RowWriter(RowFormat::kJsonLines, {"x"}).number(std::nan("")).buffer(), "{\"x\":null");
}

template <class Make>
std::string sample_graph(const Make& make, std::string_view id) {
  std::string text;
  const auto writer = make({.weighted = true, .labelled = true}, [&](std::string_view part) { text += part; });
  writer->node(id, {"red", 0.75F, "learned"});
  writer->node("b", {.status = "unreached"});
  writer->edge(id, "b", 0.1F);
  writer->finish();
  return text;
}

TEST(GraphWriter, WritesGraphml) {
  EXPECT_EQ(sample_graph(make_graphml_writer, "<a>\t"), R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="confidence" for="node" attr.name="confidence" attr.type="double"/>
<key id="status" for="node" attr.name="status" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="undirected">
<node id="&lt;a&gt;&#9;"><data key="label">red</data><data key="confidence">0.75</data><data key="status">learned</data></node>
<node id="b"><data key="status">unreached</data></node>
<edge source="&lt;a&gt;&#9;" target="b"><data key="weight">0.1</data></edge>
</graph>
</graphml>
)");
}

TEST(GraphWriter, WritesDot) {
  EXPECT_EQ(sample_graph(make_dot_writer, "a\""), R"(graph {
  "a\"" [label="red", confidence="0.75", status="learned"];
  "b" [status="unreached"];
  "a\"" -- "b" [weight="0.1"];
}
)");
}

TEST(GraphWriter, LeavesNoMarkupOrEscapeInALabel) {
  std::string text;
  const auto writer = make_dot_writer({.labelled = true}, [&](std::string_view part) { text += part; });
  writer->node("a", {R"(<b>\"\N&lt; R&D\)", std::nullopt, "seed"});
  writer->finish();
  expect_says(text, R"(label="<b>\\\"\\N&amp;lt; R&D\\")");
}

TEST(GraphWriter, RefusesTextThatItsFormatCannotHold) {
  EXPECT_THROW(sample_graph(make_graphml_writer, "a\x01"), InputError);
  EXPECT_THROW(sample_graph(make_dot_writer, ">\\"), InputError);
  expect_rows(read_edges(sample_graph(make_dot_writer, "C:\\")), {"C:\\|b|0.1"});
}

}  // namespace
}  // namespace tvgraph::testing
