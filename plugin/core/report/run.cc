// What was run, and how it converged.
#include <fmt/format.h>

#include <algorithm>

#include "algorithms/learn_options.h"
#include "algorithms/learn_summary.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"

namespace tvgraph::report {
namespace {

using plot::Axis;
using plot::show;

std::string fact(std::string_view name, std::string_view value) {
  return fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", name, value);
}

// On a logarithmic scale where a linear one would show only the first fall.
Axis axis_for(const Curve& curve) {
  const auto [least, most] = std::minmax_element(curve.values.begin(), curve.values.end());
  if (*least > 0 && *most > 10 * *least) return Axis::logarithmic(curve.quantity, *least, *most);
  if (curve.bounds.empty()) return Axis::linear(curve.quantity, *least, *most);
  return Axis::linear(curve.quantity, std::max(curve.bounds.front(), 0.0), *most);
}

std::string charts_of(const Curve& curve) {
  const std::vector<double> iterations(curve.iterations.begin(), curve.iterations.end());
  const Axis across = Axis::linear("iteration", 0, iterations.back(), 6, true);
  plot::Chart chart(across, axis_for(curve));
  chart.line(iterations, curve.values, "c0", curve.bounds.empty() ? "" : "reached");
  if (curve.bounds.empty()) return chart.picture(curve.quantity + " by iteration").element();
  chart.line(iterations, curve.bounds, "c1 dashed", "lower bound");

  std::vector<double> gaps;
  double least = 1;
  for (std::size_t i = 0; i < curve.values.size(); ++i) {
    gaps.push_back(curve.values[i] > 0 ? 1 - curve.bounds[i] / curve.values[i] : 0);
    if (gaps.back() > 0) least = std::min(least, gaps.back());
  }
  plot::Chart proof(across, Axis::logarithmic("proven relative gap", least, 1));
  proof.line(iterations, gaps, "c0");
  return chart.picture("The objective and its lower bound by iteration").element() +
         proof.picture("The proven gap by iteration").element();
}

}  // namespace

std::string overview(const Subject& subject, const std::optional<Evaluation>& evaluation) {
  const GraphInfo& graph = subject.store.graph();
  const Survey& survey = subject.survey;
  std::string figures = tile(with_commas(graph.nodes), "nodes") + tile(with_commas(graph.edges), "edges") +
                        tile(with_commas(survey.seeds), "given labels (seeds)") +
                        tile(with_commas(survey.learned), "learned labels");
  const std::vector<Estimate>& estimates = subject.summary.estimates;
  if (!estimates.empty() && estimates[0].metric == "average_precision")
    figures += tile(show(estimates[0].value, 3), "estimated average precision");
  if (const auto accuracy = subject.summary.estimated_accuracy)
    figures += tile(plot::percent(*accuracy),
                    survey.unreached.nodes > 0 ? "estimated accuracy if reached" : "estimated accuracy");
  if (const auto r2 = subject.summary.estimated_r2) figures += tile(show(*r2, 3), "estimated R²");
  if (const auto f1 = subject.summary.estimated_micro_f1) figures += tile(show(*f1, 3), "estimated micro F1");
  if (const auto area = subject.summary.estimated_roc_auc) figures += tile(show(*area, 3), "estimated ROC AUC");
  if (evaluation && evaluation->classes)
    figures += tile(plot::percent(evaluation->classes->accuracy), "measured accuracy");
  if (evaluation && evaluation->values && evaluation->values->r2)
    figures += tile(show(*evaluation->values->r2, 3), "measured R²");

  std::string markup = tiles(figures);
  if (!estimates.empty())
    markup += paragraph(plot::escape(fmt::format("Estimated {}, from held-out seeds.", describe(estimates[0]))));
  if (subject.summary.no_better_than_guessing)
    markup += notice("On seeds that were held out, this result is not clearly better than guessing.");
  if (subject.summary.ranking)
    markup += notice(
        "This is a ranking and not a verdict: the seeds are of one class, and a higher score means more like them.");
  if (subject.summary.task == Task::kMultilabel)
    markup += notice(
        "A node may have several labels. The drawing, the table of classes and the confidence are of its likeliest.");
  if (subject.result.info().stale) {
    markup += notice(fmt::format("This result is stale: the graph has grown since it was learned, by {}. Learn again.",
                                 survey.added > 0 ? counted(survey.added, "node") : "edges alone"));
  }
  if (20 * survey.unreached.nodes > graph.nodes) {
    markup += notice(
        fmt::format(R"({} of the nodes are <a href="#unreached">unreached</a>, and have no label.)",
                    plot::percent(static_cast<double>(survey.unreached.nodes) / static_cast<double>(graph.nodes))));
  }
  return markup;
}

std::string run_section(const Subject& subject) {
  const GraphInfo& graph = subject.store.graph();
  const std::size_t classes = subject.result.classes().size();
  std::string facts =
      fact("graph", fmt::format("{}; {}; at most {} a node", graph.weighted() ? "weighted" : "unweighted",
                                counted(graph.components, "component"), counted(graph.max_neighbours, "neighbour")));
  std::string settings;
  for (const auto& [flag, value] : subject.result.info().history.settings)
    settings += fmt::format("<code>{} {}</code> ", plot::escape(flag), typed(value));
  if (!settings.empty()) facts += fact("asked for", settings);
  facts += fact("method", fmt::format("{}, learning {}", plot::escape(name_of(subject.summary.method)),
                                      classes == 0 ? "real values" : counted(classes, "class", "classes")));
  if (!subject.summary.choice.empty()) facts += fact("choice", plot::escape(subject.summary.choice));
  if (const std::string evidence = describe_evidence(subject.summary); !evidence.empty())
    facts += fact("what counted", plot::escape(evidence));
  facts += fact("result", fmt::format("total variation {}; error on the seeds {}",
                                      show(subject.summary.total_variation.value_or(0), 6),
                                      show(subject.summary.seed_error.value_or(0), 3)));
  facts += fact("cost", fmt::format("{:.2f} s; {} of memory at the peak", subject.summary.seconds,
                                    format_bytes(subject.summary.peak_memory)));
  return section("run", "What was run", fmt::format("<table class=\"facts\">{}</table>", facts));
}

std::string convergence_section(const Subject& subject) {
  const std::string iterations = counted(subject.summary.iterations, "iteration");
  std::string text = subject.summary.stopped == Stopped::kConverged
                         ? fmt::format("The method finished in {}.", iterations)
                         : fmt::format(
                               "The method stopped at its limit, after {}. If the curve has not levelled off, "
                               "raise <code>--iterations</code>.",
                               iterations);
  const std::optional<double> objective = subject.summary.objective;
  const std::optional<double> bound = subject.summary.lower_bound;
  if (objective && bound) {
    text += fmt::format(" The best possible objective is proven to lie between {} and the {} that it reached.",
                        show(*bound, 6), show(*objective, 6));
  }
  std::string charts;
  for (const Curve& curve : subject.result.info().history.curves) {
    if (!curve.values.empty()) charts += charts_of(curve);
  }
  if (!subject.summary.choice.empty())
    text += " That counts any trials on held-out seeds; the curves are those of the final run.";
  return section("convergence", "Convergence", paragraph(text) + columns(charts));
}

}  // namespace tvgraph::report
