// Cells of features as people write them, and the types that their columns get.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <ctime>
#include <random>

#include "storage/formats/cells/times.h"
#include "tests/storage/formats/read_back.h"

namespace tvgraph::testing {
namespace {

Outcome read_column(const Lines& cells, const ColumnOptions& options = {}) {
  std::string table = "id\tx\n";
  for (std::size_t i = 0; i < cells.size(); ++i) table += fmt::format("n{}\t{}\n", i, cells[i]);
  return read_features(table, {}, options);
}

// The values of the first rows, with "" for 0.
void expect_values(const Outcome& outcome, const Lines& values, const std::string& warning = "") {
  expect_warning(outcome, warning);
  ASSERT_GE(outcome.rows.size(), values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    EXPECT_EQ(outcome.rows[i], fmt::format("n{}{}{}", i, values[i].empty() ? "" : " x=", values[i])) << outcome.notes;
}

// `first`, and then forty cells that are many different numbers.
Lines among(Lines first, const std::string& pattern = "{}") {
  for (int i = 0; i < 40; ++i) first.push_back(fmt::format(fmt::runtime(pattern), 10 + i * i % 61));
  return first;
}

TEST(Numbers, KeepTheirValueBesideAUnitOrACurrency) {
  const std::vector<std::pair<Lines, Lines>> cases = {
      {{"12.5%", "-3 %", "7"}, {"12.5", "-3", "7"}},
      {{"$1,200", "-$5.25", "($30)", "$-2"}, {"1200", "-5.25", "-30", "-2"}},
      {{"3,50 €", "1.234,5\u00A0€", "1.622 €"}, {"3.5", "1234.5", "1622"}},
      {{"USD 12", "7 USD"}, {"12", "7"}},
      {{"72 kg", "80.5kg"}, {"72", "80.5"}},
      {{"45 m²", "1 200 m²"}, {"45", "1200"}},
      {{"1.5k", "2M", "950"}, {"1500", "2000000", "950"}},
      {{"3 days 01:00:05", "90 min", "1h 30m", "P1DT2H", "-1 days +23:00:00"},
       {"262805", "5400", "5400", "93600", "-3600"}},
      {{"14:05", "2:05:09 PM", "12:30 am"}, {"50700", "50709", "1800"}},
  };
  for (const auto& [cells, values] : cases) expect_values(read_column(cells), values);
  expect_values(read_column(among({"<5", "100+"})), {"5", "100"});
}

TEST(Numbers, InSeveralUnitsAreNotAddedUp) {
  expect_warning(read_column(among({"500 g"}, "{} kg")), R"(several units, such as "g" and "kg")");
  expect_warning(read_column(among({"$5"}, "€{}")), "several units");
  expect_says(read_column({"5 g", "7 kg"}, {.types = {{"x", ColumnType::kNumber}}}).error, R"("5 g" has a unit)");
  expect_warning(read_column({"1.5", "about 2", "3", "4"}), "seems to hold numbers");
}

TEST(Numbers, TakeTheirDecimalMarkFromTheOtherColumns) {
  expect_rows(read_features("id;visits;ratio\na;1.622;0,5\nb;909;1,25\n"),
              {"a visits=1622 ratio=0.5", "b visits=909 ratio=1.25"});
  expect_values(read_column({"1.622", "909"}), {"1.622", "909"}, "--decimal comma");
  expect_values(read_column({"1.622", "0.909"}), {"1.622", "0.909"});
}

TEST(Numbers, HaveWordsAndSentinelsForNoValue) {
  expect_values(read_column(among({"refused", "refused", "3"})), {"nan", "nan", "3"}, "--missing refused");
  expect_values(read_column(among({"unknown", "NA"})), {"nan", "nan"});
  expect_values(read_column(among({"-999", "-999.0"})), {"nan", "nan"}, "--missing=-999");
  expect_values(read_column(among({"9999", "9999"})), {"nan", "nan"}, "--missing 9999");
  expect_values(read_column(among({"99", "99"})), {"99", "99"});
  expect_values(read_column(among({"-999", "-999"}), {.types = {{"x", ColumnType::kNumber}}}), {"-999", "-999"});
  expect_values(read_column(among({"-999.0", "-1", "refused"}), {.missing = {"-999", "-1", "refused"}}),
                {"nan", "nan", "nan"});
  expect_values(read_column({"red", "none given", "red"}, {.missing = {"none given"}}), {"red", "", "red"});
}

TEST(Codes, AreCategories) {
  Lines codes = {"V1K2B"};
  for (int i = 0; i < 200; ++i) codes.push_back(std::to_string(10000 + 911 * (i % 40)));
  expect_says(read_column(codes).notes, R"(categories: "x")");
  expect_values(read_column(codes), {"V1K2B", "10000"});
  expect_values(read_column({"01234", "1234", "98765"}, {}), {"01234", "1234", "98765"}, "nearly the same");
  expect_values(read_column({"01234", "98765"}, {.types = {{"x", ColumnType::kNumber}}}), {"1234", "98765"});
  for (const Lines& cells : std::vector<Lines>{{"1", "1", "2", "4+"},
                                               {"1.2.3", "1.2.10"},
                                               {"12B", "3A"},
                                               {"18-25", "26-35"},
                                               {"1st", "2nd"},
                                               {"2D", "3D"}}) {
    expect_values(read_column(cells), cells);
    expect_says(read_column(cells).notes, R"(categories: "x")");
  }
}

TEST(Categories, AreHashedWhenTheyAreTooManyToName) {
  Lines cells;
  for (int i = 0; i < 36000; ++i) cells.push_back(fmt::format("v{}", i / 3));
  const Outcome outcome = read_column(cells);
  expect_says(outcome.notes, "so many that they are hashed");
  expect_warning(outcome, "");
  EXPECT_EQ(outcome.rows.back(), "n35999 x=1");
}

TEST(Flags, ThatAreOnlyEverOneAnswerHaveABlankForTheOther) {
  expect_values(read_column({"Y", "", "Y"}), {"1", "", "1"});
  expect_values(read_column({"no", "", "no"}), {"", "1", ""});
  expect_values(read_column({"", "1", "1", "1", "1", "1"}), {"", "1"});
  expect_values(read_column({"Y", "", "N"}), {"1", "nan", ""});
}

TEST(Times, AreReadAsTheCLibraryWritesThem) {
  std::mt19937 random(1);
  for (int i = 0; i < 200; ++i) {
    const std::time_t instant = static_cast<std::time_t>(random() % 3'000'000'000) - 20'000'000;
    std::tm parts{};
    gmtime_r(&instant, &parts);
    const std::time_t midnight = instant - (3600 * parts.tm_hour + 60 * parts.tm_min + parts.tm_sec);
    const std::time_t month = midnight - 86400L * (parts.tm_mday - 1);
    for (const auto& [pattern, expected] :
         std::vector<std::pair<const char*, std::time_t>>{{"%F %T", instant},
                                                          {"%FT%TZ", instant},
                                                          {"%FT%T+02:30", instant - 9000},
                                                          {"%F %T -0800", instant + 28800},
                                                          {"%Y/%m/%d %H:%M", instant - parts.tm_sec},
                                                          {"%a, %d %b %Y %T GMT", instant},
                                                          {"%a %b %d %T +0000 %Y", instant},
                                                          {"%d/%m/%Y %I:%M:%S %p", instant},
                                                          {"%d.%m.%Y", midnight},
                                                          {"%d/%m/%y", midnight},
                                                          {"%d-%b-%y", midnight},
                                                          {"%B %d, %Y", midnight},
                                                          {"%b-%Y", month},
                                                          {"%b-%y", month},
                                                          {"%B %Y", month},
                                                          {"%Y-%m", month},
                                                          {"%m/%Y", month}}) {
      std::string text(64, '\0');
      text.resize(std::strftime(text.data(), text.size(), pattern, &parts));
      EXPECT_EQ(formats::parse_time(text).value_or(formats::WrittenTime()).day_first, expected) << text;
    }
  }
  EXPECT_EQ(formats::parse_time("1970Q2").value().day_first, 90 * 86400);
  for (const char* text : {"2021-02-30", "1.2.10", "20-04-11", "May", "Dec 11", "10.0.0.1", "555-1234", "2013-14"})
    EXPECT_FALSE(formats::parse_time(text)) << text;
}

TEST(Times, TakeTheirOrderFromTheColumnOrElseGetAWarning) {
  expect_values(read_column({"3/2/1970", "13/1/1970"}), {"33", "12"});
  expect_values(read_column({"3/2/1970", "1/13/1970"}), {"60", "12"});
  expect_values(read_column({"3/2/1970"}), {"60"}, "--date-order dmy");
  expect_values(read_column({"3/2/1970"}, {.date_order = DateOrder::kDayFirst}), {"33"});
  expect_says(read_column({"13/1/1970", "14/1/1970", "1/15/1970"}).error, "has dates with the day first");
  expect_values(read_column({"1970-01-02 12:00", "9999-12-31"}), {"1.5", "nan"});
  expect_values(read_column({"19700103", "172800000000"}, {.types = {{"x", ColumnType::kTime}}}), {"2", "2000"});
}

TEST(Lists, OfEquallyManyNumbersAreVectors) {
  for (const char* cell : {"[0.5, -2]", "[0.5 -2. ]", "{0.5,-2}", "(0.5, -2)", "0.5 -2", "0,5;-2", "[[0.5], [-2]]",
                           "array([ 0.5, -2. ], dtype=float32)", "[np.float64(0.5), np.float64(-2.0)]"})
    expect_rows(read_column({cell, ""}), {"n0 0=0.5 1=-2", "n1 0=nan 1=nan"});
  expect_rows(read_features("id;v;k\na;[1, None];5\n"), {"a v[1]=1 v[2]=nan k=5"});
  expect_says(read_column({"[0.5, 1]", "[0.5]"}).error, "f:3: the column \"x\" has a list of 1 number here");
  expect_says(read_column({"[0.5 0.25 ... 1.5]", "[0.25 0.5 ... 2.5]"}).error, "--column-type");
}

TEST(Lists, OfWordsOrCodesAreTags) {
  for (const Lines& cells : std::vector<Lines>{{"a|b", "b|c", "a", "a|c", "c|b|a"},
                                               {"a, b", "b, c", "a", "a, c", "c, b, a"},
                                               {"['a', 'b']", "{b,c}", "[a]", "[]"},
                                               {"17|3", "3|29", "17"},
                                               {"[17, 3]", "[3 29]", "[17]"}}) {
    const Outcome outcome = read_column(cells);
    expect_says(outcome.notes, R"(tags: "x")");
    expect_values(outcome, {"1 x=1", "1 x=1", "1"});
  }
  expect_says(read_column({"Portland, OR", "Salem, OR", "Austin, TX"}).notes, R"(categories: "x")");
}

TEST(ColumnTypes, ThatTheUserGivesAreBelievedOrRefused) {
  expect_values(read_column({"7", "8"}, {.types = {{"x", ColumnType::kCategory}}}), {"7", "8"});
  expect_says(read_column({"7", "8"}, {.types = {{"x", ColumnType::kCategory}}}).notes, R"(categories: "x")");
  expect_rows(read_features("id,x,y\na,1,2\n", {}, {.types = {{"x", ColumnType::kIgnore}}}), {"a y=2"});
  expect_says(read_column({"red", "7"}, {.types = {{"y", ColumnType::kNumber}}}).error, "no column of features \"y\"");
  expect_says(read_column({"red", "blue"}, {.types = {{"x", ColumnType::kNumber}}}).error, "\"red\" is none");
  expect_says(read_column({"red"}, {.types = {{"id", ColumnType::kNumber}}}).error, "has the ids");
}

}  // namespace
}  // namespace tvgraph::testing
