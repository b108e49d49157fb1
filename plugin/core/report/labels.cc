// What the nodes were given, how surely, and which were left out or are in doubt.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"

namespace tvgraph::report {
namespace {

using plot::Axis;
using plot::show;

double ratio(std::uint64_t part, std::uint64_t whole) { return static_cast<double>(part) / static_cast<double>(whole); }

Axis count_axis(std::span<const std::uint64_t> counts) {
  return Axis::linear("nodes", 0, static_cast<double>(*std::max_element(counts.begin(), counts.end())), 6, true);
}

std::string class_name(const Subject& subject, std::size_t label) {
  return swatch(subject.survey.colour_of_class(label)) + typed(subject.result.classes()[label]);
}

std::string class_table(const Subject& subject) {
  constexpr std::size_t kMostRows = 40;
  const Survey& survey = subject.survey;
  const std::size_t rows = std::min(survey.classes.size(), kMostRows);
  Table table({"class", "#nodes", "#share", "", "#seeds", "#share of seeds", "#mean confidence"});
  std::uint64_t unlisted = survey.learned + survey.seeds;
  for (const std::size_t label : std::span(survey.by_size).first(rows)) {
    const Survey::Class& counts = survey.classes[label];
    const double length = ratio(counts.nodes(), survey.classes[survey.by_size[0]].nodes());
    table.row(
        {class_name(subject, label), with_commas(counts.nodes()),
         plot::percent(ratio(counts.nodes(), survey.learned + survey.seeds)),
         bar(length, survey.colour_of_class(label)), survey.seeds > 0 ? with_commas(counts.seeds) : "–",
         survey.seeds > 0 ? plot::percent(ratio(counts.seeds, survey.seeds)) : "–",
         counts.learned > 0 ? fmt::format("{:.2f}", counts.confidence / static_cast<double>(counts.learned)) : "–"});
    unlisted -= counts.nodes();
  }
  if (rows == survey.classes.size()) return table.markup();
  return table.markup() + caption(fmt::format("Not listed: {}, with {}.",
                                              counted(survey.classes.size() - rows, "smaller class", "smaller classes"),
                                              counted(unlisted, "node")));
}

std::string ranking_table(const Subject& subject) {
  Table table({"node", "#score"});
  for (const RankedNode& each : subject.survey.best_ranked)
    table.row({typed(subject.dictionary.id(each.node)), show(each.score, 4)});
  return table.markup() + caption("<code>tvgraph query --class CLASS --first N</code> lists more.");
}

std::string value_histogram(const Survey& survey) {
  const std::vector<double>& ticks = survey.values.ticks;
  plot::Chart chart(survey.values, count_axis(survey.histogram), 960, 280);
  const double width = (ticks[1] - ticks[0]) / Survey::kBinsPerStep;
  for (std::size_t bin = 0; bin < survey.histogram.size(); ++bin) {
    const double from = ticks[bin / Survey::kBinsPerStep] + width * static_cast<double>(bin % Survey::kBinsPerStep);
    chart.bar(from, from + width, static_cast<double>(survey.histogram[bin]),
              survey.groups[bin / Survey::kBinsPerStep].colour, counted(survey.histogram[bin], "node"));
  }
  const bool cut = survey.lowest < ticks.front() || survey.highest > ticks.back();
  return paragraph(fmt::format("From {} to {}, with a median of about {}.", show(survey.lowest, 6),
                               show(survey.highest, 6), show(survey.median))) +
         chart.picture("A histogram of the values").element() +
         (cut ? caption("Values beyond the scale count in the bars at its ends.") : "");
}

}  // namespace

std::string labels_section(const Subject& subject) {
  if (subject.summary.ranking) return section("ranking", "Most like the seeds", ranking_table(subject));
  if (subject.survey.classes.empty()) return section("values", "Values", value_histogram(subject.survey));
  return section("classes", "Classes", class_table(subject));
}

std::string confidence_section(const Subject& subject) {
  const Survey& survey = subject.survey;
  if (survey.classes.empty() || survey.learned == 0 || subject.summary.ranking) return "";
  plot::Chart chart(Axis::linear("confidence", 0, 1), count_axis(survey.confidence));
  constexpr double kWidth = 1.0 / Survey::kConfidenceBins;
  for (std::size_t bin = 0; bin < Survey::kConfidenceBins; ++bin) {
    const double from = kWidth * static_cast<double>(bin);
    chart.bar(from, from + kWidth, static_cast<double>(survey.confidence.at(bin)), "other",
              fmt::format("{:.2f} to {:.2f}: {}", from, from + kWidth, counted(survey.confidence.at(bin), "node")));
  }
  Table table({"confidence", "#learned labels", "#share"});
  for (const std::ptrdiff_t tenths : {9, 7, 5}) {
    const auto* first = survey.confidence.begin() + tenths * Survey::kConfidenceBins / 10;
    const std::uint64_t nodes = std::accumulate(first, survey.confidence.end(), std::uint64_t{0});
    table.row({fmt::format("0.{} or more", tenths), with_commas(nodes), plot::percent(ratio(nodes, survey.learned))});
  }
  const std::string advice = caption(subject.summary.task == Task::kMultilabel
                                         ? "Of the learned labels; seeds are left out."
                                         : "Of the learned labels; seeds are left out. <code>tvgraph suggest</code> "
                                           "lists the nodes whose labels would help most.");
  return section(
      "confidence", "Confidence",
      columns(chart.picture("A histogram of confidence").element() + "<div>" + table.markup() + advice + "</div>"));
}

std::string unreached_section(const Subject& subject) {
  constexpr std::size_t kMostRows = 5;
  const Unreached& unreached = subject.survey.unreached;
  if (unreached.count == 0 && (!subject.summary.table.empty() || subject.result.info().as_of)) return "";
  if (unreached.count == 0)
    return section("unreached", "Unreached nodes", paragraph("None: every component has a seed."));
  Table table({"#nodes", "its best-connected node"});
  for (const UnreachedComponent& component :
       std::span(unreached.largest).first(std::min(unreached.largest.size(), kMostRows)))
    table.row({with_commas(component.nodes), typed(subject.dictionary.id(component.hub))});
  return section(
      "unreached", "Unreached nodes",
      paragraph(fmt::format("{} no label, in {} with no seed. One seed in a component labels all of it.{}",
                            counted(unreached.nodes, "node has", "nodes have"), counted(unreached.count, "component"),
                            unreached.count > kMostRows ? " The largest:" : "")) +
          table.markup());
}

std::string contradicted_section(const Subject& subject) {
  const Survey& survey = subject.survey;
  constexpr std::string_view kHeading = "Seeds that the graph contradicts";
  if (survey.classes.empty() || subject.summary.ranking || subject.summary.task == Task::kMultilabel ||
      subject.result.info().as_of)
    return "";
  if (survey.most_contradicted.empty()) {
    const bool held = subject.summary.choice.empty() && subject.summary.seed_error == 0;
    return section("contradicted", kHeading,
                   paragraph(held ? "This run held each seed at its label, so it could find none. <code>--method "
                                    "auto</code> looks for them."
                                  : "None."));
  }
  Table table({"node", "given", "#its score", "the graph favours", "#its score"});
  for (const ContradictedSeed& seed : survey.most_contradicted) {
    const ResultRow row = subject.result.row(seed.node);
    table.row({typed(subject.dictionary.id(seed.node)), class_name(subject, row.label),
               fmt::format("{:.2f}", row.scores[row.label]), class_name(subject, seed.rival),
               fmt::format("{:.2f}", row.scores[seed.rival])});
  }
  return section(
      "contradicted", kHeading,
      paragraph(fmt::format("The rest of the graph speaks against {} of the {}. They keep the labels that you "
                            "gave, which are worth a second look.",
                            with_commas(survey.contradicted), counted(survey.seeds, "seed"))) +
          table.markup() +
          caption(fmt::format("{}<code>tvgraph query --explain NODE</code> shows a node's neighbours.",
                              survey.contradicted > survey.most_contradicted.size()
                                  ? "These are the clearest; <code>tvgraph query --contradicted</code> lists all. "
                                  : "")));
}

}  // namespace tvgraph::report
