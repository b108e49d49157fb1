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

// A setting is stored under its flag, and the reader may not have used the command line.
std::string in_words(std::string flag) {
  std::ranges::replace(flag, '-', ' ');
  return flag.substr(std::min(flag.find_first_not_of(' '), flag.size()));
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
  std::string markup;
  if (!subject.summary.estimates.empty()) {
    const Estimate& first = subject.summary.estimates[0];
    markup = fmt::format(R"(<p class="lead"><b>{}</b> estimated {}, where guessing gets {}</p>)",
                         show(first, first.value), plot::escape(name_of(first)), show(first, first.baseline)) +
             caption(fmt::format("The 90% interval is {} to {}. It is from {}{}.", show(first, first.low),
                                 show(first, first.high),
                                 subject.summary.backtest.empty() ? "seeds that were held out"
                                                                  : "later seeds than the models had learned from",
                                 survey.unreached.nodes > 0 ? ", and is for the nodes that a seed reaches" : ""));
  }
  std::string figures = tile(with_commas(graph.nodes), "nodes") + tile(with_commas(graph.edges), "edges") +
                        tile(with_commas(subject.summary.seeds), "given labels (seeds)") +
                        tile(with_commas(survey.learned), "learned labels");
  if (evaluation && evaluation->classes)
    figures += tile(plot::percent(evaluation->classes->accuracy), "measured accuracy");
  if (evaluation && evaluation->values && evaluation->values->r2)
    figures += tile(show(*evaluation->values->r2, 3), "measured R²");
  markup += tiles(figures);
  if (!subject.moved.empty())
    markup += notice(fmt::format(R"({} <a href="#drift">moved</a> since the model was fitted.)",
                                 counted(subject.moved.size(), "column has", "columns have")));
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
    settings +=
        fmt::format("{}{} <code>{}</code>", settings.empty() ? "" : ", ", plot::escape(in_words(flag)), typed(value));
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
