#pragma once

#include <string>

#include "algorithms/analysis/evaluate.h"
#include "algorithms/prediction/stored_predictor.h"
#include "plugin/core/report/survey.h"
#include "storage/store/dictionary.h"

// The report's sections, each as markup, and empty when it has nothing to show.
namespace tvgraph::report {

// What the report is about.
struct Subject {
  const Store& store;
  const Context& context;
  ResultReader& result;
  Dictionary& dictionary;
  const Survey& survey;
  LearnSummary summary;
  StoredPredictor* model;  // null for a result that has none
  std::vector<MovedColumn> moved;
};

// run.cc
std::string overview(const Subject& subject, const std::optional<Evaluation>& evaluation);
std::string run_section(const Subject& subject);
std::string convergence_section(const Subject& subject);

// model.cc
std::string importance_section(const Subject& subject);
std::string top_cases_section(const Subject& subject);
std::string drift_section(const Subject& subject);
std::string relations_section(const Subject& subject);

// decisions.cc. The evaluation has thresholds, unless it is of values.
std::string thresholds_section(const Evaluation& evaluation);
std::string calibration_section(const Subject& subject, const Evaluation& evaluation);
std::string backtest_section(const Subject& subject);

// graph.cc
std::string graph_section(const Subject& subject);

// labels.cc
std::string labels_section(const Subject& subject);
std::string confidence_section(const Subject& subject);
std::string unreached_section(const Subject& subject);
std::string contradicted_section(const Subject& subject);

// scores.cc
std::string scores_section(const Evaluation& evaluation, const std::string& truth_name);

}  // namespace tvgraph::report
