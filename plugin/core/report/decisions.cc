// Where to cut, and how far the scores and the estimate can be trusted.
#include "algorithms/learn_summary.h"
#include "plugin/core/plot/chart.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"

namespace tvgraph::report {
namespace {

using plot::Axis;

std::string source_of(const Evaluation& evaluation) {
  return counted(evaluation.nodes, evaluation.held_out ? "held-out label" : "true label");
}

}  // namespace

std::string thresholds_section(const Evaluation& evaluation) {
  const auto curve = std::ranges::find(evaluation.rankings, evaluation.of_class, &Ranking::name);
  if (curve == evaluation.rankings.end()) return "";
  plot::Chart chart(Axis::linear("recall", 0, 1), Axis::linear("precision", 0, 1));
  std::vector<double> recall = curve->recall;
  std::vector<double> precision = curve->precision;
  recall.insert(recall.begin(), 0);
  precision.insert(precision.begin(), curve->precision.front());
  chart.line(recall, precision, "c0");
  Table table({"#threshold", "#flagged", "#precision", "#recall"});
  const Threshold* last = nullptr;
  for (const double wanted : {0.9, 0.7, 0.5, 0.3, 0.1, 0.02}) {
    const auto each =
        std::ranges::find_if(evaluation.thresholds, [&](const Threshold& one) { return one.score <= wanted; });
    if (each == evaluation.thresholds.end() || each->score == 0 || &*each == last) continue;
    table.row({fmt::format("{:g}", each->score), with_commas(each->flagged), plot::percent(each->precision),
               plot::percent(each->recall)});
    const bool apart =
        last == nullptr || std::hypot(each->recall - last->recall, each->precision - last->precision) > 0.06;
    chart.mark(each->recall, each->precision, "c1", apart ? fmt::format("{:g}", each->score) : "");
    last = &*each;
  }
  return section(
      "thresholds", "Where to cut",
      paragraph(fmt::format("Flagging every node from some score for {} on, among {}.", typed(evaluation.of_class),
                            source_of(evaluation))) +
          columns(chart.picture("Precision by recall, with thresholds marked").element() + "<div>" + table.markup() +
                  caption("Precision is the share of the flagged that are of the class, and recall the share of the "
                          "class that is "
                          "flagged. <code>tvgraph evaluate --thresholds</code> has more.") +
                  "</div>"));
}

std::string calibration_section(const Subject& subject, const Evaluation& evaluation) {
  constexpr std::uint64_t kFewest = 20;  // labels in a bin
  if (subject.summary.ranking) return "";
  std::vector<double> said;
  std::vector<double> found;
  Threshold above{.score = 1};
  for (const Threshold& each : evaluation.thresholds) {
    if (each.flagged - above.flagged < kFewest || (above.score - each.score < 0.099 && each.score > 0)) continue;
    const auto [all, earlier] = std::pair<double, double>(each.flagged, above.flagged);
    said.push_back((each.mean_score * all - above.mean_score * earlier) / (all - earlier));
    found.push_back((each.precision * all - above.precision * earlier) / (all - earlier));
    above = each;
  }
  if (said.size() < 2) return "";
  plot::Chart chart(Axis::linear("score", 0, 1), Axis::linear("share that are of the class", 0, 1));
  chart.line(std::array{0.0, 1.0}, std::array{0.0, 1.0}, "other dashed");
  chart.line(said, found, "c0");
  chart.dots(said, found, 3.5, "c0");
  return section(
      "calibration", "Calibration",
      columns(chart.picture("How often a score comes true").element() +
              paragraph(fmt::format(
                  "Each dot is some of {} with like scores for {}. Where the dots follow the dashed line, a score "
                  "can be read as a chance.",
                  source_of(evaluation), typed(evaluation.of_class)))));
}

std::string backtest_section(const Subject& subject) {
  const LearnSummary& summary = subject.summary;
  if (summary.backtest.empty() || summary.estimates.empty()) return "";
  const std::string heading = "#" + plot::escape(name_of(summary.estimates[0]));
  Table table({"from", "to", "#labels", heading, "#90% interval", "#guessing"});
  for (const Period& period : summary.backtest) {
    const auto own = std::ranges::find(period.estimates, summary.estimates[0].metric, &Estimate::metric);
    const auto shown = [&](double Estimate::*figure) {
      return own != period.estimates.end() ? show(*own, *own.*figure) : "–";
    };
    table.row({plot::escape(period.first_time), plot::escape(period.last_time), with_commas(period.seeds),
               shown(&Estimate::value),
               own != period.estimates.end() ? shown(&Estimate::low) + " to " + shown(&Estimate::high) : "–",
               shown(&Estimate::baseline)});
  }
  return section("backtest", "Backtest",
                 paragraph("Each period was scored by models that had learned only from the labels known before it.") +
                     table.markup());
}

}  // namespace tvgraph::report
