#include "plugin/core/summaries.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "algorithms/learn_options.h"
#include "algorithms/learn_summary.h"
#include "storage/base/context.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/stream.h"

namespace tvgraph::core {
namespace {

using Json = nlohmann::ordered_json;

std::string spell(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }
Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }
Message line(const Phrase& text, std::vector<Phrase> remedies = {}) {
  return {.fault = text, .remedies = std::move(remedies)};
}

std::string kind_of_labels(std::uint64_t classes) {
  return classes == 0 ? "real values" : counted(classes, "class", "classes");
}

std::string kind_of_labels(const LearnSummary& summary) {
  if (summary.ranking) return "a ranking";
  return summary.task == Task::kMultilabel ? counted(summary.classes, "label") : kind_of_labels(summary.classes);
}

void add_quality(const LearnSummary& summary, const std::string& name, std::vector<Message>& lines) {
  if (const std::string evidence = describe_evidence(summary); !evidence.empty())
    lines.push_back(line("what counted: " + evidence));
  if (!summary.parts.empty()) lines.push_back(line("most of all: " + describe_parts(summary)));
  const char* const which = summary.unreached > 0 ? ", for the nodes that a seed reaches" : "";
  if (summary.estimated_median_rank) {
    lines.push_back(line(fmt::format("half of the seeds, when held out, ranked in the top {:.2g}%",
                                     std::min(100 * *summary.estimated_median_rank, 99.0))));
  }
  if (!summary.estimates.empty()) {
    lines.push_back(
        line(fmt::format("estimated {}, from {}{}", describe(summary.estimates[0]),
                         summary.backtest.empty() ? "held-out seeds" : "later seeds than it learned from", which)));
    for (const Period& period : summary.backtest) {
      const auto own = std::ranges::find(period.estimates, summary.estimates[0].metric, &Estimate::metric);
      lines.push_back(line(fmt::format(
          "  {}{}: {} on {}", period.first_time, period.last_time == period.first_time ? "" : " to " + period.last_time,
          own != period.estimates.end() ? show(*own, own->value) : "no estimate", counted(period.seeds, "seed"))));
    }
  } else if (summary.ranking) {
    lines.push_back(line("there is no estimate of how good it is: that takes ten seeds"));
  } else if (!summary.choice.empty()) {
    lines.push_back(line(
        "there is no estimate of how good it is: that takes thirty seeds that have features or can reach each other"));
  }
  if (summary.unreached > 0) {
    lines.push_back(
        line(counted(summary.unreached, "node is", "nodes are") + " unreached: no seed is in the same component"));
  }
  if (summary.contradicted > 0) {
    lines.push_back(line("the rest of the data contradicts " + counted(summary.contradicted, "seed"),
                         {phrase("{} lists them with {}{}", operation("query"), option("contradicted"),
                                 name == LearnOptions().name ? Phrase() : phrase(" {}", option("name", name)))}));
  }
}

std::string describe(const Relation& relation) {
  std::vector<std::string> parts;
  if (relation.rows > 0 || relation.nodes == 0)
    parts.push_back(counted(relation.rows, "row") + (relation.directed ? "" : " with no direction"));
  if (relation.nodes > relation.rows) parts.push_back(counted(relation.nodes, "node"));
  if (relation.columns > 0) parts.push_back(counted(relation.columns, "column"));
  for (const auto& [column, table] : relation.links)
    parts.push_back(fmt::format("{} to {}", formats::printable(column), formats::printable(table)));
  if (!relation.first_time.empty())
    parts.push_back(fmt::format("from {} to {}", relation.first_time, relation.last_time));
  return fmt::format("{}: {}", formats::printable(relation.name), fmt::join(parts, ", "));
}

// A line each, after `lead`.
std::string describe(const std::vector<Relation>& relations, std::string_view lead) {
  constexpr std::size_t kMostShown = 20;
  std::string text;
  for (std::size_t i = 0; i < std::min(relations.size(), kMostShown); ++i)
    text += fmt::format("\n{}{}", lead, describe(relations[i]));
  return relations.size() > kMostShown
             ? fmt::format("{}\n{}and {} more", text, lead, with_commas(relations.size() - kMostShown))
             : text;
}

Json json_of(const std::vector<Relation>& relations) {
  Json all = Json::array();
  for (const Relation& relation : relations) {
    Json links = Json::object();
    for (const auto& [column, table] : relation.links) links[column] = table;
    all.push_back({{"name", relation.name},
                   {"rows", relation.rows},
                   {"nodes", relation.nodes},
                   {"columns", relation.columns},
                   {"directed", relation.directed},
                   {"links", links}});
    if (!relation.first_time.empty())
      all.back().update({{"first_time", relation.first_time}, {"last_time", relation.last_time}});
  }
  return all;
}

std::string confusion_table(const ClassScores& scores, bool with_unreached) {
  constexpr std::size_t kMostShown = 30;
  if (scores.confusion.empty()) return "";
  if (scores.classes.size() > kMostShown) return "\n(the JSON has the confusion table)";
  std::vector<std::string> headings = scores.classes;
  if (with_unreached) headings.emplace_back("(none)");
  std::vector<std::size_t> widths;
  const std::string corner = "true \\ learned";
  std::size_t first_width = corner.size();
  for (const std::string& name : scores.classes) first_width = std::max(first_width, name.size());
  std::string text = fmt::format("\n\n{:<{}}", corner, first_width);
  for (std::size_t column = 0; column < headings.size(); ++column) {
    widths.push_back(headings[column].size());
    for (const auto& row : scores.confusion)
      widths.back() = std::max(widths.back(), std::to_string(row[column]).size());
    text += fmt::format("  {:>{}}", headings[column], widths.back());
  }
  for (std::size_t row = 0; row < scores.classes.size(); ++row) {
    text += fmt::format("\n{:<{}}", scores.classes[row], first_width);
    for (std::size_t column = 0; column < headings.size(); ++column) {
      text += fmt::format("  {:>{}}", scores.confusion[row][column], widths[column]);
    }
  }
  return text;
}

void add_decisions(const Evaluation& evaluation, std::string& text, Json& json) {
  if (!evaluation.of_class.empty()) json["class"] = evaluation.of_class;
  if (!evaluation.thresholds.empty())
    text += fmt::format("\n\nflagging {} from a score on:\nthreshold    flagged  precision  recall",
                        quote(evaluation.of_class));
  for (const auto& [score, flagged, precision, recall, mean_score] : evaluation.thresholds) {
    text += fmt::format("\n{:9g}  {:9}  {:9.4f}  {:6.4f}", score, flagged, precision, recall);
    json["thresholds"].push_back({{"threshold", score},
                                  {"flagged", flagged},
                                  {"precision", precision},
                                  {"recall", recall},
                                  {"mean_score", mean_score}});
  }
  if (evaluation.against.empty()) return;
  text += fmt::format("\n\nless the result {}, with 90% intervals:", quote(evaluation.against));
  json["against"] = evaluation.against;
  for (const auto& [metric, value, low, high] : evaluation.differences) {
    const bool of_class = metric == "average_precision" || metric == "roc_auc";
    text += fmt::format("\n{} {:+.4f} ({:+.4f} to {:+.4f}): {}",
                        name_of(Estimate{.metric = metric, .of_class = of_class ? evaluation.of_class : ""}), value,
                        low, high, low > 0 ? "better" : (high < 0 ? "worse" : "no clear difference"));
    json["differences"][metric] = {{"value", value}, {"low", low}, {"high", high}};
  }
}

std::string describe_memory(const StoreInfo::Memory& memory, const InfoOptions& options) {
  const auto mebibytes = [](std::uint64_t bytes) { return (bytes + kMiB - 1) / kMiB; };
  const std::string start =
      fmt::format("\nTo learn {} with {}, any memory from {}M will do", kind_of_labels(options.classes.value_or(0)),
                  name_of(options.method), mebibytes(memory.least));
  if (memory.all_in_memory == memory.least) return start + ", and all is in memory.";
  return fmt::format("{}. With {}M only the adjacency is read from the disk,\nand with {}M all is in memory.", start,
                     mebibytes(memory.state_in_memory), mebibytes(memory.all_in_memory));
}

Summary summarise_model(const ExportSummary& summary) {
  Json json = {{"format", summary.format}, {"left_out", summary.left_out}};
  Summary said{.lines = {line(summary.left_out.empty()
                                  ? "wrote the model; all that counted can serve on another graph"
                                  : fmt::format("wrote the model, less whatever needs this graph or its seeds in: {}",
                                                fmt::join(summary.left_out, ", ")))}};
  if (summary.estimate && summary.estimate_of_result) {
    said.lines.push_back(
        line(fmt::format("on held-out seeds it has {}, where the whole result has {}", describe(*summary.estimate),
                         show(*summary.estimate_of_result, summary.estimate_of_result->value))));
    json["estimates"] = Json::parse(to_json({.estimates = {*summary.estimate}})).at("estimates");
    json["estimates_of_result"] = Json::parse(to_json({.estimates = {*summary.estimate_of_result}})).at("estimates");
  } else {
    said.lines.push_back(line("too few seeds were held out to tell how good it is"));
  }
  said.json = spell(json);
  return said;
}

}  // namespace

std::string Summary::text(const Spelling& spelling, bool verbose) const {
  std::string all;
  for (const Message& each : lines) all += each.text(spelling) + '\n';
  for (std::size_t i = 0; verbose && i < details.size(); ++i) all += details[i].text(spelling) + '\n';
  return all;
}

Summary summarise(const IngestSummary& summary) {
  std::string text = fmt::format("read {}, {} and {}, in {:.2f} s", counted(summary.nodes, "node"),
                                 counted(summary.edges, summary.weighted ? "weighted edge" : "edge"),
                                 counted(summary.components, "component"), summary.seconds);
  if (summary.features > 0)
    text +=
        fmt::format("; {} of {}", counted(summary.features, "feature"), counted(summary.nodes_with_features, "node"));
  if (summary.neighbours > 0) text += fmt::format("; joined each row to its {} nearest", summary.neighbours);
  if (summary.neighbour_recall < 1 && summary.neighbour_recall)
    text += fmt::format(", of which about {:.0f}% were found", 100 * *summary.neighbour_recall);
  if (summary.duplicates > 0 && summary.relations.empty())
    text += fmt::format("; merged {}", counted(summary.duplicates, "repeated edge"));
  const bool tables = std::ranges::any_of(summary.relations, [](const Relation& each) { return each.nodes > 0; });
  if (summary.self_loops > 0 && !tables) text += fmt::format("; dropped {}", counted(summary.self_loops, "self-loop"));
  if (summary.zero_weights > 0) text += fmt::format("; dropped {} of weight 0", counted(summary.zero_weights, "edge"));
  text += describe(summary.relations, "  ");
  return {.lines = {line(text)},
          .details = {line("ingesting had " + format_bytes(summary.peak_memory) + " of memory at the peak")},
          .json = spell({{"nodes", summary.nodes},
                         {"edges", summary.edges},
                         {"components", summary.components},
                         {"weighted", summary.weighted},
                         {"self_loops", summary.self_loops},
                         {"zero_weights", summary.zero_weights},
                         {"duplicates", summary.duplicates},
                         {"features", summary.features},
                         {"nodes_with_features", summary.nodes_with_features},
                         {"neighbours", summary.neighbours},
                         {"neighbour_recall", or_null(summary.neighbour_recall)},
                         {"relations", json_of(summary.relations)},
                         {"skipped_lines", summary.skipped_lines},
                         {"seconds", summary.seconds},
                         {"peak_memory", summary.peak_memory}})};
}

Summary summarise(const LearnSummary& summary, const LearnOptions& options) {
  Summary said{.json = to_json(summary)};
  const std::string iterations = counted(summary.iterations, "iteration");
  if (summary.stopped == Stopped::kInterrupted) {
    said.lines = {line("interrupted after " + iterations)};
    if (std::isfinite(options.checkpoint_seconds))
      said.lines[0].remedies = {phrase("the same command with {} goes on", option("resume"))};
    return said;
  }
  const bool converged = summary.stopped == Stopped::kConverged;
  said.lines = {line(fmt::format("learned {}{} from {}, in {:.2f} s{}", kind_of_labels(summary),
                                 summary.table.empty() ? "" : " for the table " + quote(summary.table),
                                 counted(summary.seeds, "seed"), summary.seconds,
                                 converged ? "" : "; it stopped at its limit, after " + iterations))};
  add_quality(summary, options.name, said.lines);

  said.details = {
      line(fmt::format("{} {} {}", name_of(summary.method), converged ? "converged in" : "ran", iterations))};
  if (!summary.choice.empty()) said.details.push_back(line(summary.choice));
  for (std::size_t i = 1; i < summary.estimates.size(); ++i)
    said.details.push_back(line("estimated " + describe(summary.estimates[i])));
  said.details.push_back(line(fmt::format("total variation {:.6g}, seed error {:.3g}",
                                          summary.total_variation.value_or(0), summary.seed_error.value_or(0))));
  if (summary.objective && summary.lower_bound) {
    said.details.push_back(
        line(fmt::format("the optimum lies between {:.6g} and {:.6g}", *summary.lower_bound, *summary.objective)));
  }
  said.details.push_back(line(fmt::format("learning read {}, and had {} of memory at the peak",
                                          format_bytes(summary.bytes_read), format_bytes(summary.peak_memory))));
  return said;
}

Summary summarise(const RunSummary& summary) {
  Summary both = summarise(summary.ingest);
  const Summary learned = summarise(summary.learn, {.checkpoint_seconds = std::numeric_limits<double>::infinity()});
  // The remedies are for a store that lasts.
  for (const Message& each : learned.lines) both.lines.push_back(line(each.fault));
  both.details.insert(both.details.end(), learned.details.begin(), learned.details.end());
  both.json = fmt::format(R"({{"ingest":{},"learn":{}}})", both.json, learned.json);
  return both;
}

Summary summarise(const Evaluation& evaluation) {
  std::string text = evaluation.held_out ? "on " + counted(evaluation.nodes, "held-out label")
                                         : fmt::format("on {} that were not seeds", counted(evaluation.nodes, "node"));
  if (evaluation.unreached > 0) {
    text += fmt::format(", of which {} {} unreached and {}", with_commas(evaluation.unreached),
                        evaluation.unreached == 1 ? "is" : "are", evaluation.values ? "left out" : "counted as wrong");
  }
  Json json = {{"nodes", evaluation.nodes}, {"unreached", evaluation.unreached}};
  if (const std::optional<ClassScores>& scores = evaluation.classes) {
    text += fmt::format(":\naccuracy  {:.4f}\nmacro_f1  {:.4f}{}", scores->accuracy, scores->macro_f1,
                        confusion_table(*scores, evaluation.unreached > 0));
    json.update({{"accuracy", scores->accuracy},
                 {"macro_f1", scores->macro_f1},
                 {"classes", scores->classes},
                 {"confusion", scores->confusion}});
  }
  if (const std::optional<LabelSetScores>& scores = evaluation.label_sets) {
    text += fmt::format(":\nmicro_f1  {:.4f}\nmacro_f1  {:.4f}", scores->micro_f1, scores->macro_f1);
    json.update({{"micro_f1", scores->micro_f1}, {"macro_f1", scores->macro_f1}});
  }
  if (!evaluation.rankings.empty())
    text +=
        fmt::format("{}\naverage_precision  roc_auc  class", evaluation.classes || evaluation.label_sets ? "\n" : ":");
  for (const Ranking& ranking : evaluation.rankings) {
    text += fmt::format("\n{:17.4f}  {:7.4f}  {}", ranking.average_precision, ranking.roc_auc, ranking.name);
    json["average_precision"][ranking.name] = ranking.average_precision;
    json["roc_auc"][ranking.name] = ranking.roc_auc;
  }
  if (const std::optional<ValueScores>& scores = evaluation.values) {
    const auto shown = [](std::optional<double> value) { return value ? fmt::format("{:.6g}", *value) : "undefined"; };
    text += fmt::format(":\nnmse  {}\nrmse  {}\nr2    {}", shown(scores->nmse), shown(scores->rmse), shown(scores->r2));
    json.update({{"nmse", or_null(scores->nmse)}, {"rmse", or_null(scores->rmse)}, {"r2", or_null(scores->r2)}});
  }
  json["held_out"] = evaluation.held_out;
  add_decisions(evaluation, text, json);
  return {.lines = {line(text)}, .json = spell(json)};
}

Summary summarise(const ExportSummary& summary) {
  if (summary.format == "model") return summarise_model(summary);
  return {.lines = {line(fmt::format("wrote {} of {} as {}",
                                     summary.format == "tables" ? "the rows" : counted(summary.edges, "edge"),
                                     counted(summary.nodes, "node"), summary.format))},
          .json = spell({{"format", summary.format}, {"nodes", summary.nodes}, {"edges", summary.edges}})};
}

Summary summarise(const StoreInfo& info, const InfoOptions& options) {
  std::string text =
      fmt::format("nodes       {}\nedges       {}{}\ncomponents  {}\nmax degree  {:.10g}\non disk     {}, format {}",
                  with_commas(info.nodes), with_commas(info.edges), info.weighted ? ", weighted" : "",
                  with_commas(info.components), info.max_degree, format_bytes(info.bytes), info.format_version);
  if (info.features > 0)
    text +=
        fmt::format("\nfeatures    {}, of {}", with_commas(info.features), counted(info.nodes_with_features, "node"));
  text += describe(info.relations, "relation    ");
  Json results = Json::array();
  for (const auto& [name, stale, summary, moved] : info.results) {
    text += fmt::format("\nresult      {}: {} by {} from {} seeds{}", name, kind_of_labels(summary),
                        name_of(summary.method), summary.seeds, stale ? " (stale)" : "");
    results.push_back({{"name", name}, {"stale", stale}});
    results.back().update(Json::parse(to_json(summary)));
    results.back()["moved"] = Json::array();
    for (const auto& [column, rows, shift, change] : moved) {
      text += fmt::format("\n  moved     {}: of {}, {}", quote(column), counted(rows, "new or changed row"), change);
      results.back()["moved"].push_back({{"column", column}, {"rows", rows}, {"shift", shift}, {"change", change}});
    }
  }
  for (const std::string& name : info.checkpoints) text += "\ncheckpoint  " + name;
  return {.lines = {line(text), line(describe_memory(info.memory, options)),
                    line(phrase("{} and {} ask about another run.", option("classes"), option("method")))},
          .json = spell({{"nodes", info.nodes},
                         {"edges", info.edges},
                         {"weighted", info.weighted},
                         {"components", info.components},
                         {"max_degree", info.weighted ? Json(info.max_degree) : Json(info.max_neighbours)},
                         {"max_neighbours", info.max_neighbours},
                         {"bytes", info.bytes},
                         {"adjacency_bytes", info.adjacency_bytes},
                         {"features", info.features},
                         {"nodes_with_features", info.nodes_with_features},
                         {"relations", json_of(info.relations)},
                         {"format_version", info.format_version},
                         {"results", results},
                         {"checkpoints", info.checkpoints},
                         {"memory",
                          {{"least", info.memory.least},
                           {"state_in_memory", info.memory.state_in_memory},
                           {"all_in_memory", info.memory.all_in_memory}}}})};
}

Summary summarise_report(const std::string& path) {
  return {.lines = {line(path == "-" ? "wrote the report" : "wrote " + path)}, .json = spell({{"output", path}})};
}

Summary summarise_check(const std::string& store_path) {
  return {.lines = {{Place(store_path), "no damage found"}}, .json = spell({{"ok", true}})};
}

Summary summarise_removal(const std::string& name) {
  return {.lines = {line("removed " + quote(name))}, .json = spell({{"removed", name}})};
}

double number_in(const std::string& json, const std::string& key) {
  try {
    const Json value = Json::parse(json).at(Json::json_pointer("/" + key));
    return value.is_boolean() ? (value.get<bool>() ? 1 : 0) : value.get<double>();
  } catch (const Json::exception&) {
    return std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace tvgraph::core
