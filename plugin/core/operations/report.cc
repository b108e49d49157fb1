#include <fmt/format.h>

#include <filesystem>

#include "algorithms/analysis/evaluate.h"
#include "algorithms/learn_summary.h"
#include "plugin/core/output_file.h"
#include "plugin/core/report/html.h"
#include "plugin/core/report/sections.h"
#include "plugin/core/sources.h"
#include "plugin/core/store_handle.h"

namespace tvgraph {
namespace {

std::string title_of(const StoreHandle& handle, const std::string& name) {
  std::filesystem::path path = std::filesystem::absolute(handle.path).lexically_normal();
  if (!path.has_filename()) path = path.parent_path();
  return fmt::format("Labels of {}{}", handle.temporary ? "a graph" : path.filename().string(),
                     name == "default" ? "" : ": " + name);
}

}  // namespace

void GraphStore::report(const std::string& path, const ReportOptions& options) const {
  const Context context = impl_->context();
  const std::unique_ptr<LabelSource> truth = options.truth ? core::source_of(*options.truth) : nullptr;
  const Snapshot snapshot = impl_->snapshot();
  const Store& store = snapshot.store;
  core::OutputFile output(path, impl_->monitor);
  ResultReader result = snapshot.open_result(options.name, context);
  std::optional<Evaluation> evaluation;
  if (truth || result.info().held_out.files > 0)
    evaluation = tvgraph::evaluate(store, truth.get(), {.name = options.name, .thresholds = result.info().classes > 0},
                                   std::nullopt, context);
  std::optional<StoredPredictor> model;
  if (result.info().model.files > 0) model.emplace(store, options.name, context);

  using namespace report;
  Dictionary dictionary(store.database(), store.graph());
  const Survey survey(store, result, context);
  const Subject subject{store,
                        context,
                        result,
                        dictionary,
                        survey,
                        parse_learn_summary(result.info().summary),
                        model ? &*model : nullptr,
                        find_moved_columns(store, options.name, context)};
  std::string body = overview(subject, truth ? evaluation : std::nullopt) + importance_section(subject);
  if (evaluation) body += thresholds_section(*evaluation) + calibration_section(subject, *evaluation);
  if (evaluation && truth) body += scores_section(*evaluation, truth->name());
  for (const auto section : {backtest_section, drift_section, relations_section, top_cases_section, labels_section,
                             confidence_section, graph_section})
    body += section(subject);
  for (const auto section : {contradicted_section, unreached_section, run_section, convergence_section})
    body += section(subject);
  output.write(page(title_of(*impl_, options.name), body));
  output.finish();
}

}  // namespace tvgraph
