#include <fmt/format.h>

#include <filesystem>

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
  if (truth) evaluation = tvgraph::evaluate(store, result, *truth, context);

  using namespace report;
  Dictionary dictionary(store.database(), store.graph());
  const Survey survey(store, result, context);
  const Subject subject{store, context, result, dictionary, survey, parse_learn_summary(result.info().summary)};
  std::string body = overview(subject, evaluation);
  for (const auto section : {run_section, graph_section, labels_section, confidence_section}) body += section(subject);
  if (evaluation) body += scores_section(*evaluation, truth->name());
  for (const auto section : {contradicted_section, unreached_section, convergence_section}) body += section(subject);
  output.write(page(title_of(*impl_, options.name), body));
  output.finish();
}

}  // namespace tvgraph
