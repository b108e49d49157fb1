// What pandas, NumPy, SciPy and NetworkX really write.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "tests/storage/formats/read_back.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

class PythonOutput : public ::testing::Test {
 protected:
  // False if Python lacks the libraries.
  bool write(const std::string& what) const {
    if (!succeeds("'" TVGRAPH_TEST_PYTHON "' -c 'import pandas, scipy, networkx, openpyxl' 2>/dev/null")) return false;
    EXPECT_TRUE(succeeds(fmt::format("cd '{}' && '{}' '{}/tests/storage/formats/write_with_python.py' {}",
                                     scratch.root(), TVGRAPH_TEST_PYTHON, TVGRAPH_SOURCE_DIR, what)));
    return true;
  }

  // Every file of the folder must give those rows, in any order, and no warning.
  void expect_each(const std::string& folder, std::size_t files, const Lines& rows,
                   const std::function<Outcome(const std::string&, const std::string&)>& read) const {
    std::size_t seen = 0;
    for (const auto& file : std::filesystem::directory_iterator(scratch.path(folder))) {
      SCOPED_TRACE(file.path());
      Outcome outcome = read(read_file(file.path()), file.path().filename());
      std::sort(outcome.rows.begin(), outcome.rows.end());
      expect_rows(outcome, rows);
      expect_warning(outcome, "");
      ++seen;
    }
    EXPECT_EQ(seen, files);
  }

  Scratch scratch;

 private:
  static bool succeeds(const std::string& command) {
    return std::system(command.c_str()) == 0;  // NOLINT(bugprone-command-processor): the test's own words
  }
};

TEST_F(PythonOutput, GivesTheSameEdgesInEveryForm) {
  if (!write("edges")) GTEST_SKIP() << "pandas, SciPy, NetworkX or openpyxl is absent";
  const auto read = [](const std::string& bytes, const std::string& name) { return read_edges(bytes, {}, name); };
  expect_each("edges", 36, {"0|1|1.5", "0|2|2", "1|2|3", "2|3|4", "3|4|5"}, read);
  expect_each("pairs", 7, {"0|1", "0|2", "1|2", "2|3", "3|4"}, read);
  const std::string book = read_file(scratch.path("edges/sheets.xlsx"));
  expect_rows(read_edges(book, {}, "f/notes"), {"0|1|1.5"});
  expect_says(read_edges(book, {}, "f/other").error, "it has \"notes\", \"Edges\"");
  expect_says(read_nodes(book).warnings, "only the first is read");
}

TEST_F(PythonOutput, GivesTheSameLabelsInEveryForm) {
  if (!write("labels")) GTEST_SKIP() << "pandas, SciPy, NetworkX or openpyxl is absent";
  expect_each("labels", 22, {"0|red", "1|", "2|Zoë, \"J\""}, [](const std::string& bytes, const std::string& name) {
    return read_labels(bytes, {}, name, {"0", "1", "2"});
  });
}

TEST_F(PythonOutput, GivesTheSameFeaturesInEveryForm) {
  if (!write("features")) GTEST_SKIP() << "pandas, SciPy, NetworkX or openpyxl is absent";
  expect_each("table", 15, {"a age=31.5 member=1 city=Oslo", "b age=nan city=Rome", "c age=2 member=1"},
              [](const std::string& bytes, const std::string& /*name*/) { return read_features(bytes); });
  expect_says(read_features("id age member\na 3 True\nb  False\n").error, "f:3");
  const auto numbered = [](const std::string& bytes, const std::string& /*name*/ = {}) {
    return read_features(bytes, {.first_id = 5});
  };
  const Lines matrix = {"5 0=1 2=2", "6", "7 1=3 2=100", "8 0=4"};
  expect_each("matrix", 15, matrix, numbered);
  expect_rows(numbered(read_file(scratch.path("nameless.csv"))), matrix);
  expect_rows(numbered(read_file(scratch.path("savetxt.txt"))),
              {"5 column 1=1 column 3=2", "6", "7 column 2=3 column 3=100", "8 column 1=4"});
  expect_says(numbered(read_file(scratch.path("objects.npy"))).error, "save an array of numbers");
  expect_says(numbered(read_file(scratch.path("diagonals.npz"))).error, "save matrix.tocsr()");
  const std::string array = read_file(scratch.path("matrix/f8.npy"));
  expect_says(numbered(array.substr(0, array.size() - 1)).error, "is it whole?");
  std::string damaged = read_file(scratch.path("matrix/several.npz"));
  damaged[damaged.find("PK", 2) - 2] ^= 1;
  expect_says(numbered(damaged).error, "damaged");
}

}  // namespace
}  // namespace tvgraph::testing
