// The result against true labels.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <tuple>

#include "algorithms/analysis/top_k.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "storage/base/text.h"

namespace tvgraph::report {
namespace {

std::string cell(std::uint64_t nodes, std::uint64_t of_row, bool right) {
  if (nodes == 0) return R"(<td class="zero">0</td>)";
  const double share = static_cast<double>(nodes) / static_cast<double>(of_row);
  return fmt::format(R"svg(<td style="background:rgba({},{:.2f})">{}</td>)svg", right ? "42,130,220" : "234,110,20",
                     0.05 + 0.55 * std::sqrt(share), with_commas(nodes));
}

std::string matrix(const ClassScores& scores, bool with_unreached) {
  constexpr std::size_t kLongestLevelName = 6;
  const std::size_t classes = scores.classes.size();
  bool upright = false;
  std::string head;
  for (const std::string& name : scores.classes) {
    head += fmt::format("<th>{}</th>", typed(name));
    upright = upright || (name.size() > kLongestLevelName && classes > 4);
  }
  if (with_unreached) head += "<th><bdi><i>no label</i></bdi></th>";
  std::string rows;
  for (std::size_t truth = 0; truth < classes; ++truth) {
    const std::vector<std::uint64_t>& row = scores.confusion[truth];
    const std::uint64_t total = std::accumulate(row.begin(), row.end(), std::uint64_t{0});
    rows += fmt::format("<tr><th>{}</th>", typed(scores.classes[truth]));
    for (std::size_t learned = 0; learned < classes + (with_unreached ? 1 : 0); ++learned)
      rows += cell(row[learned], total, learned == truth);
    rows += fmt::format("<td>{}</td></tr>\n",
                        total > 0 ? plot::percent(static_cast<double>(row[truth]) / static_cast<double>(total)) : "–");
  }
  return fmt::format(R"(<div class="scroll"><table class="matrix{}"><thead><tr><th><i>true ↓ learned →</i></th>{})"
                     "<th><i>right</i></th></tr></thead>{}</table></div>\n",
                     upright ? " upright" : "", head, rows);
}

struct Mistake {
  std::uint64_t nodes;
  std::size_t truth;
  std::size_t learned;

  bool beats(const Mistake& other) const {
    return std::tie(other.nodes, truth, learned) < std::tie(nodes, other.truth, other.learned);
  }
};

std::string commonest_mistakes(const ClassScores& scores) {
  TopK<Mistake> mistakes(Survey::kMostListed);
  for (std::size_t truth = 0; truth < scores.classes.size(); ++truth) {
    for (std::size_t learned = 0; learned < scores.classes.size(); ++learned) {
      const std::uint64_t nodes = scores.confusion[truth][learned];
      if (nodes > 0 && truth != learned) mistakes.offer({nodes, truth, learned});
    }
  }
  Table table({"true", "learned", "#nodes"});
  for (const Mistake& mistake : mistakes.take())
    table.row(
        {typed(scores.classes[mistake.truth]), typed(scores.classes[mistake.learned]), with_commas(mistake.nodes)});
  return table.markup() +
         caption("The commonest mistakes; <code>tvgraph evaluate --json</code> has the whole confusion matrix.");
}

std::string ranking_scores(const std::vector<Ranking>& rankings) {
  constexpr std::size_t kMostRows = 50;
  if (rankings.empty()) return "";
  Table table({"class", "#average precision", "#ROC AUC"});
  for (const Ranking& each : std::span(rankings).first(std::min(rankings.size(), kMostRows)))
    table.row({typed(each.name), fmt::format("{:.3f}", each.average_precision), fmt::format("{:.3f}", each.roc_auc)});
  return table.markup();
}

std::string class_scores(const ClassScores& scores, bool with_unreached) {
  constexpr std::size_t kLargestMatrix = 30;
  const std::string figures = tiles(tile(plot::percent(scores.accuracy), "accuracy") +
                                    tile(fmt::format("{:.3f}", scores.macro_f1), "macro F1"));
  if (scores.confusion.empty()) return figures + caption("There are too many classes for a confusion matrix.");
  return figures +
         (scores.classes.size() > kLargestMatrix ? commonest_mistakes(scores) : matrix(scores, with_unreached));
}

std::string value_scores(const ValueScores& scores) {
  const auto shown = [](std::optional<double> value) { return value ? plot::show(*value, 3) : "undefined"; };
  return tiles(tile(shown(scores.r2), "R² (1 is exact, 0 no better than the mean)") +
               tile(shown(scores.rmse), "root mean squared error") + tile(shown(scores.nmse), "normalised MSE"));
}

}  // namespace

std::string scores_section(const Evaluation& evaluation, const std::string& truth_name) {
  std::string text = fmt::format("Against <code>{}</code>, on {} that were not seeds.", typed(truth_name),
                                 counted(evaluation.nodes, "node"));
  if (evaluation.unreached > 0) {
    text += fmt::format(" Of those, {} no label, which {}.", counted(evaluation.unreached, "has", "have"),
                        evaluation.values ? "is left out" : "counts as wrong");
  }
  std::string body = paragraph(text);
  if (evaluation.classes) body += class_scores(*evaluation.classes, evaluation.unreached > 0);
  if (evaluation.values) body += value_scores(*evaluation.values);
  if (const std::optional<LabelSetScores>& scores = evaluation.label_sets) {
    body += tiles(tile(fmt::format("{:.3f}", scores->micro_f1), "micro F1") +
                  tile(fmt::format("{:.3f}", scores->macro_f1), "macro F1"));
  }
  return section("scores", "Scores", body + ranking_scores(evaluation.rankings));
}

}  // namespace tvgraph::report
