#include "algorithms/learning/column_choice.h"

#include <fmt/ranges.h>

#include "algorithms/learning/aggregate_proposals.h"
#include "algorithms/learning/aggregate_screen.h"
#include "algorithms/learning/column_gains.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

constexpr double kSurveyed = 2048;  // questions, that aggregates are proposed from
constexpr double kScreened = 8192;  // and chosen on

constexpr double kManySeeds = 32768;
constexpr std::size_t kMostJudgedCells = 64;
constexpr std::size_t kFewCategories = 16;
constexpr double kNoUse = -1;  // in place of a gain
// A column of noise seldom passes either.
constexpr double kClearGain = 2;
constexpr double kClearRelevance = 2.5;

bool has_seeds_to_spare(const Sample& sample) {
  return static_cast<double>(sample.seeds) > kScreened && sample.goal != Goal::kRanking;
}

// About that many, with as many of a rare class as of any. Where there are enough without them, the first fold's
// held-out seeds have no say in the columns that they will judge.
std::vector<std::size_t> some_rows(const Sample& sample, double count) {
  std::vector<double> sizes(sample.class_sizes.size());
  const auto counts = [&](std::size_t i) {
    return has_seeds_to_spare(sample) ? sample.is_seed(i) && sample.learns_from(0, i)
                                      : sample.is_seed(i) || sample.goal == Goal::kRanking;
  };
  for (std::size_t i = 0; i < sample.size(); ++i) sizes[sample.class_of(i)] += counts(i) ? 1 : 0;
  const double quota = quota_for(sizes, count);
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (counts(i) && is_drawn(static_cast<Node>(i), quota / sizes[sample.class_of(i)])) rows.push_back(i);
  }
  return rows;
}

// The targets of some rows.
struct Targets {
  Targets(const Study& study, std::span<const std::size_t> rows) : all{.columns = study.sample.outputs} {
    const std::vector<std::uint32_t> outputs = telling_targets(study.sample);
    telling = Matrix(rows.size(), outputs.size());
    BlockReader given(study.store, study.sample.targets);
    std::vector<float> target(study.sample.outputs);
    for (std::size_t next = 0, row = 0; next < rows.size(); ++row) {
      const std::span<const SparseEntry> entries = given.entries();
      if (row != rows[next]) continue;
      all.append_row(entries);
      expand(entries, target);
      std::ranges::transform(outputs, telling[next++].begin(), [&](std::uint32_t k) { return target[k]; });
    }
  }

  SparseMatrix all;
  Matrix telling;
};

Matrix cells_of(const Study& study, const Encoding& encoding, std::span<const std::size_t> rows) {
  Matrix cells(rows.size(), encoding.encoder().cells);
  FeatureReader reader(study.problem.database, study.problem.features.value());
  for (std::size_t i = 0; i < rows.size(); ++i) encoding.cells(reader.row(study.sample.nodes[rows[i]]), cells[i]);
  return cells;
}

// The gain that an aggregate must exceed. Weak ones add up to a little, so they go only where fits take long.
double least_gain(std::span<const double> gains, const Sample& sample) {
  constexpr std::size_t kFewestKept = 24;
  if (static_cast<double>(sample.seeds) <= kManySeeds || gains.size() <= kFewestKept) return kNoUse;
  std::vector<double> sorted(gains.begin(), gains.end());
  std::ranges::sort(sorted, std::greater());
  return sorted[0] > 0 ? std::min(1.0, sorted[kFewestKept]) : kNoUse;
}

// A rare category, like a rare word, may say much of the few rows that have it.
bool may_be_left_out(const FeatureColumn& column, const LearnOptions& options) {
  return column.kind <= FeatureColumn::Kind::kCategories && column.categories.size() <= kFewCategories &&
         std::ranges::count(options.keep_columns, column.name) == 0;
}

void note_idle(const FeatureSchema& schema, std::span<const std::size_t> idle, const Context& context) {
  if (idle.empty()) return;
  std::vector<std::string> names;
  for (const std::size_t column : idle) names.push_back(quote(schema.columns[column].name));
  context.note(fmt::format("left out, as saying nothing of the labels: {}", fmt::join(names, ", ")),
               {phrase("{} keeps a column", option("keep_columns"))});
}

}  // namespace

ColumnChoice choose_columns(const Study& study, Aggregator& aggregator,
                            const std::function<Question(std::size_t)>& question_for, const Encoding* encoding,
                            const FeatureSchema& schema) {
  const Sample& sample = study.sample;
  std::vector<Question> surveyed;
  for (const std::size_t row : some_rows(sample, kSurveyed)) surveyed.push_back(question_for(row));
  std::vector<Aggregate> proposals = propose_aggregates(aggregator, study.problem, sample, surveyed);

  const std::vector<std::size_t> rows = some_rows(sample, kScreened);
  const Targets targets(study, rows);
  Spill questions(study.context.temp_dir());
  for (const std::size_t row : rows) questions.put(question_for(row));
  Spill values(study.context.temp_dir());
  aggregator.answer(proposals, questions, values);
  Screened screened = screen_aggregates(std::move(proposals), values, targets.telling);
  ColumnChoice choice{.aggregates = std::move(screened.aggregates)};
  std::vector<Aggregate>& aggregates = choice.aggregates.all;
  if (!has_seeds_to_spare(sample) || aggregates.empty()) return choice;

  // In a graph, a feature may also count through the neighbours.
  const bool judges = study.problem.of_tables() && encoding != nullptr && encoding->encoder().cells <= kMostJudgedCells;
  if (!judges && static_cast<double>(sample.seeds) <= kManySeeds) return choice;
  const Matrix cells = judges ? cells_of(study, *encoding, rows) : Matrix();
  std::vector<double> gains =
      gains_over_chance(cells, judges ? encoding->encoder().categorical_cells() : std::vector<bool>(), screened.values,
                        targets.all, study.objective, study.context);
  const std::span<double> of_aggregates = std::span(gains).subspan(cells.columns);
  const std::vector<double> relevances = relevances_of(cells, targets.telling);
  for (std::size_t j = 0; j < cells.columns; ++j) {
    if (gains[j] > kClearGain || relevances[j] > kClearRelevance) continue;
    const std::string name = encoding->encoder().name_of_cell(j);
    const auto column = std::ranges::find(schema.columns, name, &FeatureColumn::name);
    if (may_be_left_out(*column, study.problem.options)) choice.idle.push_back(column - schema.columns.begin());
    // The same column of other rows then gets no benefit of the doubt.
    for (std::size_t a = 0; a < aggregates.size(); ++a) {
      if (aggregates[a].relation == study.problem.seeds.table() && aggregates[a].column == name &&
          of_aggregates[a] <= kClearGain)
        of_aggregates[a] = kNoUse;
    }
  }
  note_idle(schema, choice.idle, study.context);
  const double least = least_gain(of_aggregates, sample);
  std::vector<Aggregate> kept;
  for (std::size_t a = 0; a < aggregates.size(); ++a) {
    if (of_aggregates[a] > least) kept.push_back(std::move(aggregates[a]));
  }
  aggregates = std::move(kept);
  return choice;
}

}  // namespace tvgraph::learning
