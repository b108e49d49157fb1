// usage: print_aggregates STORE MEMORY THREADS. For the tests in Python, it reads lines of these kinds, where "-" is
// empty:
//   label NODE TIME VALUE
//   question NODE TIME
//   aggregate STATISTIC RELATION END COLUMN CATEGORY OTHER_END WINDOW [RELATION FROM TO REDUCE]...
//   gather RELATION FROM TO
// It prints each question with its aggregates; and for a gather each node with its means of sin(id + k), k < 40.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <sstream>

#include "algorithms/relations/aggregator.h"
#include "algorithms/relations/walk_mean.h"
#include "storage/store/dictionary.h"
#include "storage/store/store.h"

namespace tvgraph {
namespace {

std::string word(std::istream& line) {
  std::string text;
  line >> text;
  return text == "-" ? "" : text;
}

Statistic statistic(std::istream& line) { return static_cast<Statistic>(std::stoi(word(line))); }

Aggregate read_aggregate(std::istream& line) {
  Aggregate aggregate{.statistic = statistic(line), .relation = word(line), .end = word(line)};
  aggregate.own_labels = aggregate.relation.empty();
  aggregate.column = word(line);
  aggregate.category = word(line);
  aggregate.other_end = word(line);
  aggregate.window = std::stod(word(line));
  for (std::string relation; line >> relation;)
    aggregate.path.push_back({relation, word(line), word(line), statistic(line)});
  return aggregate;
}

class Printer {
 public:
  Printer(const char* path, std::size_t memory, unsigned threads)
      : store_(path, Access::kRead),
        dictionary_(store_.database(), store_.graph()),
        view_(&store_.database(), store_.graph(), store_.catalog().relations, store_.catalog().features),
        context_({.threads = threads}),
        memory_(memory) {}

  void read(std::istream& line) {
    const std::string kind = word(line);
    if (kind == "aggregate") return aggregates_.push_back(read_aggregate(line));
    if (kind == "gather") return gather(line);
    const Node node = dictionary_.number(word(line)).value();
    const double time = std::stod(word(line));
    if (kind == "question") return questions_.push_back({.node = node, .time = time});
    labels_.push_back({time, node, std::stof(word(line))});
  }

  void answer() {
    constexpr double kDelay = 5;
    KnownLabels known(/*of_values=*/true, kDelay);
    std::ranges::sort(labels_, {}, [](const auto& label) { return std::pair(label.node, label.known); });
    for (const auto& [time, node, value] : labels_) known.add(node, time, value);
    known.index();
    std::ranges::sort(questions_, {}, [](const Question& each) { return std::pair(each.node, each.time); });
    Spill asked("");
    for (const Question& question : questions_) asked.put(question);
    Spill answers("");
    Aggregator{view_, known, context_, memory_, [] {}}.answer(aggregates_, asked, answers);
    SpillReader reader(answers);
    for (const Question& question : questions_)
      print_row(fmt::format("{}\t{}", dictionary_.id(question.node), question.time), reader, aggregates_.size());
  }

 private:
  static void print_row(const std::string& name, SpillReader& reader, std::size_t width) {
    std::vector<float> row(width);
    for (float& value : row) value = reader.get<float>();
    fmt::print("{}\t{}\n", name, fmt::join(row, "\t"));
  }

  void gather(std::istream& line) {
    constexpr std::size_t kWidth = 40;
    const std::string relation = word(line);
    const Walk walk = view_.find(relation, word(line)).value();
    const Hop hop{walk, view_.find_end(walk.relation, word(line)).value()};
    const std::uint64_t nodes = store_.graph().nodes;
    NodeRows rows{Spill(""), kWidth};
    for (Node node = 0; node < nodes; ++node) {
      const double id = std::stod(std::string(dictionary_.id(node)));
      for (std::size_t k = 0; k < kWidth; ++k)
        rows.values.put(static_cast<float>(std::sin(id + static_cast<double>(k))));
    }
    const NodeRows means =
        WalkGather{store_.database(), view_.relations(), nodes, context_, memory_, [] {}}.mean(hop, rows);
    SpillReader reader(means.values);
    for (Node node = 0; node < nodes; ++node) print_row(std::string(dictionary_.id(node)), reader, kWidth);
  }

  Store store_;
  Dictionary dictionary_;
  RelationView view_;
  Context context_;
  std::size_t memory_;
  std::vector<Aggregate> aggregates_;
  std::vector<Question> questions_;
  std::vector<KnownLabels::Label> labels_;
};

}  // namespace
}  // namespace tvgraph

int main(int argc, char** argv) try {
  if (argc != 4) return 2;
  tvgraph::Printer printer(argv[1], std::stoul(argv[2]), static_cast<unsigned>(std::stoul(argv[3])));
  for (std::string text; std::getline(std::cin, text);) {
    std::istringstream line(text);
    printer.read(line);
  }
  printer.answer();
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
