// What the model goes by, and whether that still holds.
#include "algorithms/analysis/top_k.h"
#include "algorithms/prediction/explanation.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"
#include "storage/store/describe_relations.h"

namespace tvgraph::report {
namespace {

// The class that the estimates single out, if it is rare or the only one.
std::optional<std::size_t> class_to_find(const Subject& subject) {
  const std::vector<Estimate>& estimates = subject.summary.estimates;
  const std::vector<std::string>& classes = subject.result.classes();
  if (subject.summary.ranking) return 0;
  if (estimates.empty() || (estimates[0].of_class.empty() && classes.size() != 2)) return std::nullopt;
  for (const Estimate& each : estimates) {
    if (const auto found = std::ranges::find(classes, each.of_class); found != classes.end())
      return found - classes.begin();
  }
  return std::nullopt;
}

std::string reasons(const Explanation& explanation) {
  constexpr std::size_t kReasons = 3;
  std::string items;
  std::size_t count = 0;
  for (std::size_t i = 0; i + 1 < explanation.parts.size() && count < kReasons; ++i) {
    const auto& [part, value, amount] = explanation.parts[i];
    if (amount <= 0) continue;
    items += fmt::format("<li>{}{} ({:+.3g})</li>", typed(part), value.empty() ? "" : ": <b>" + typed(value) + "</b>",
                         amount);
    ++count;
  }
  return fmt::format("<ul class=\"reasons\">{}</ul>", items);
}

}  // namespace

std::string importance_section(const Subject& subject) {
  constexpr std::size_t kMostRows = 15;
  if (subject.model == nullptr || subject.model->model.models.empty()) return "";
  const std::vector<Contribution> parts = rank_parts(subject.model->predictor, std::nullopt, std::nullopt);
  if (parts.empty()) return "";
  Table table({"part", "#importance", ""});
  for (const Contribution& each : std::span(parts).first(std::min(parts.size(), kMostRows)))
    table.row({typed(each.part), plot::show(each.amount, 2), bar(each.amount / parts[0].amount, "c0")});
  return section("importance", "What mattered",
                 table.markup() +
                     caption(fmt::format(
                         "How far each part moves a node's {}, in the mean. <code>tvgraph explain</code> lists all {}.",
                         subject.result.classes().empty() ? "value" : "log-odds", with_commas(parts.size()))));
}

std::string top_cases_section(const Subject& subject) {
  constexpr std::size_t kCases = 10;
  if (subject.model == nullptr) return "";
  const std::optional<std::size_t> wanted = class_to_find(subject);
  const std::vector<std::string>& classes = subject.result.classes();
  TopK<RankedNode> best(kCases);
  for (Node node = 0; node < subject.result.info().nodes; ++node) {
    const ResultRow row = subject.result.row(node);
    if (row.status == NodeStatus::kLearned)
      best.offer({node, classes.empty() ? static_cast<float>(row.value / subject.model->predictor.model().scale)
                                        : row.scores[wanted.value_or(row.label)]});
  }
  const std::vector<RankedNode> cases = best.take();
  if (cases.empty()) return "";
  std::vector<Node> nodes;
  nodes.reserve(cases.size());
  for (const RankedNode& each : cases) nodes.push_back(each.node);
  std::ranges::sort(nodes);
  const Instant as_of = subject.result.info().as_of;
  const std::vector<Explanation> why =
      explain_nodes(subject.model->predictor, nodes, std::vector(as_of ? nodes.size() : 0, as_of.value), wanted);
  Table table({"node", classes.empty() ? "#value" : "#score", "what speaks for it most"});
  for (const RankedNode& each : cases) {
    const std::string label =
        wanted || classes.empty() ? "" : " for " + typed(classes[subject.result.row(each.node).label]);
    table.row({typed(subject.dictionary.id(each.node)),
               plot::show(classes.empty() ? subject.result.row(each.node).value : each.score, 4) + label,
               reasons(why[std::ranges::lower_bound(nodes, each.node) - nodes.begin()])});
  }
  const std::string which = classes.empty()
                                ? "The highest values"
                                : (wanted ? "The likeliest to be " + typed(classes[*wanted]) : "The surest labels");
  return section("cases", "Top cases",
                 paragraph(which + (as_of ? fmt::format(", as of {}.", spelled(as_of))
                                          : ", among the nodes that are not seeds.")) +
                     table.markup() +
                     caption("<code>tvgraph query --class CLASS --first N</code> lists more, and <code>tvgraph explain "
                             "NODE</code> has all of a node's reasons."));
}

std::string drift_section(const Subject& subject) {
  if (subject.moved.empty()) return "";
  Table table({"column", "#shift", "now"});
  for (const MovedColumn& each : subject.moved)
    table.row({typed(each.name), plot::percent(each.shift), typed(each.change)});
  return section(
      "drift", "Columns that have moved",
      paragraph(
          fmt::format("Among the {} since the model was fitted.",
                      counted(subject.moved[0].rows, "row that is new or changed", "rows that are new or changed"))) +
          table.markup() +
          caption("The shift is the share of those rows that would have to change, for them to be like the old ones."));
}

std::string relations_section(const Subject& subject) {
  constexpr std::size_t kMostRows = 40;
  const std::optional<Relations>& stored = subject.store.catalog().relations;
  if (!stored) return "";
  const std::vector<Relation> all = describe_relations(*stored);
  Table table({stored->has_schema() ? "table" : "type", "#rows", "#columns",
               stored->has_schema() ? "links" : "direction", "times"});
  for (const Relation& each : std::span(all).first(std::min(all.size(), kMostRows))) {
    std::string links = stored->has_schema() ? "" : (each.directed ? "kept" : "none");
    for (const auto& [column, to] : each.links)
      links += fmt::format("{}{} → {}", links.empty() ? "" : "<br>", typed(column), typed(to));
    table.row({each.name == subject.summary.table ? "<b>" + typed(each.name) + "</b> (labelled)" : typed(each.name),
               with_commas(std::max(each.rows, each.rows > 0 ? 0 : each.nodes)), with_commas(each.columns), links,
               each.first_time.empty() ? "" : each.first_time + " to " + each.last_time});
  }
  return section(
      "relations", stored->has_schema() ? "Tables and their links" : "Types of edge",
      table.markup() + (all.size() > kMostRows ? caption("<code>tvgraph info --json</code> lists the rest.") : ""));
}

}  // namespace tvgraph::report
