// The manual says what the program does.
#include <cmath>
#include <iterator>
#include <regex>
#include <span>
#include <sstream>

#include "tests/tools/fixture.h"

namespace tvgraph::testing {
namespace {

std::string read_page(const std::string& name) { return read_file(TVGRAPH_SOURCE_DIR "/" + name); }

struct Example {
  std::string command;
  std::vector<std::string> shown;
};

// Each line of an `sh` block is a command. In a `console` block a command follows "$ ", and its output follows it.
std::vector<Example> examples_in(const std::string& page) {
  std::vector<Example> examples;
  std::string block;
  for (const auto& cells : split_table(page, '\n')) {
    const std::string line = cells.empty() ? "" : cells[0];
    if (line.starts_with("```")) {
      block = line.substr(3);
    } else if (block == "sh" || (block == "console" && line.starts_with("$ "))) {
      examples.push_back(block == "sh" ? Example{line, {"..."}} : Example{line.substr(2)});
    } else if (block == "console") {
      examples.back().shown.push_back(line);
    }
  }
  return examples;
}

// Without what differs between runs, and the blanks that a page aligns columns with.
std::vector<std::string> words_of(const std::string& line) {
  static const std::regex varying(R"(\d[\d.]* (s|[KM]iB)\b)");
  std::istringstream stream(std::regex_replace(line, varying, "#"));
  return {std::istream_iterator<std::string>(stream), {}};
}

// A fraction's last digit may depend on the processor.
bool same_word(const std::string& shown, const std::string& printed) {
  static const std::regex fraction(R"(0\.\d+)");
  if (!std::regex_match(shown, fraction) || !std::regex_match(printed, fraction)) return shown == printed;
  return std::abs(std::stod(shown) - std::stod(printed)) < 2e-4;
}

// Whether the lines are the same and in order. A shown "..." stands for any lines.
bool shows(std::span<const std::string> shown, std::span<const std::string> printed) {
  if (shown.empty()) return printed.empty();
  if (shown[0] == "...")
    return shows(shown.subspan(1), printed) || (!printed.empty() && shows(shown, printed.subspan(1)));
  return !printed.empty() && std::ranges::equal(words_of(shown[0]), words_of(printed[0]), same_word) &&
         shows(shown.subspan(1), printed.subspan(1));
}

class Manual : public InADirectory {
 protected:
  // Runs a page's commands in order, as in a checkout that has been built. Returns how many there were.
  int follow(const std::string& page) const {
    out("pwd > .place && rm *.csv && mkdir build && ln -s \"$(command -v tvgraph)\" build && cp -r '" TVGRAPH_SOURCE_DIR
        "/examples' .");
    const std::string usage = out("'" TVGRAPH_SOURCE_DIR "/dev' help");
    int count = 0;
    for (const Example& example : examples_in(read_page(page))) {
      std::smatch job;
      if (std::regex_search(example.command, job, std::regex(R"(^\./dev (\w+))"))) {
        EXPECT_TRUE(has(usage, "\n  " + job.str(1) + " "));  // it would build, which is under way
      } else if (!example.command.empty() && !example.command.starts_with("cmake ") &&
                 !example.command.starts_with("export PATH")) {
        const std::string said = out("exec 2>&1; cd \"$(cat .place)\"; " + example.command + "\n[ $? = 0 ] && pwd > '" +
                                     scratch.path(".place") + "'");
        std::vector<std::string> printed;
        for (const auto& cells : split_table(said, '\n')) printed.push_back(cells.empty() ? "" : cells[0]);
        EXPECT_TRUE(shows(example.shown, printed)) << example.command << " prints:\n" << said;
        ++count;
      }
    }
    return count;
  }
};

TEST_F(Manual, TheReadmesCommandsRun) { EXPECT_GE(follow("README.md"), 1); }

TEST_F(Manual, GettingStartedPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/getting-started.md"), 8); }

TEST_F(Manual, ThePageOnTrustPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/checking-a-result.md"), 5); }

TEST_F(Manual, ThePageOnLargeGraphsPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/large-graphs.md"), 3); }

TEST_F(Manual, ThePageOnTablesPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/tables.md"), 8); }

TEST_F(Manual, ThePageOnDirectionPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/directed-and-typed.md"), 6); }

TEST_F(Manual, ThePageOnChurnPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/churn.md"), 5); }

TEST_F(Manual, ThePageOnFraudPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/fraud.md"), 5); }

TEST_F(Manual, ThePageOnModelsPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/models.md"), 9); }

TEST_F(Manual, ThePageOnPositivesPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/only-positives.md"), 3); }

TEST_F(Manual, ThePageOnSeveralLabelsPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/several-labels.md"), 2); }

TEST_F(Manual, ThePageOnVectorsPrintsWhatItShows) { EXPECT_GE(follow("docs/guide/no-graph.md"), 3); }

TEST_F(Manual, ThePageOnColumnsPrintsWhatItShows) { EXPECT_GE(follow("docs/reference/columns.md"), 1); }

TEST(ManualCheck, TellsOtherDigitsAndMissingLines) {
  using Lines = std::vector<std::string>;
  EXPECT_TRUE(shows(Lines{"...", "judy  0.9684  in 0.10 s"}, Lines{"node", "judy\t0.9685\tin 2.00 s"}));
  EXPECT_FALSE(shows(Lines{"judy 1"}, Lines{"judy 0.9684"}));
  EXPECT_FALSE(shows(Lines{"judy 0.9"}, Lines{"judy 0.9684"}));
  EXPECT_FALSE(shows(Lines{"judy"}, Lines{"node", "judy"}));
}

TEST_F(Manual, DescribesEveryCommandAndFlagAndNoOthers) {
  const std::string page = read_page("docs/reference/commands.md");
  TextTable commands = split_table(out(R"(tvgraph --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\).*/\1/p')"));
  commands.insert(commands.end(), {{"generate rmat"}, {"generate communities"}, {"generate clusters"}});
  std::string helps = out("tvgraph --help");
  for (const auto& command : commands) {
    EXPECT_TRUE(page.find("`" + command[0]) != std::string::npos) << command[0];
    helps += out("tvgraph " + command[0] + " --help");
  }
  const auto flags_in = [&](const std::string& text) {
    scratch.write("text", text);
    return out("grep -o -e '--[a-z][a-z-]*' text | sort -u");
  };
  EXPECT_EQ(flags_in(page), flags_in(helps));
}

}  // namespace
}  // namespace tvgraph::testing
