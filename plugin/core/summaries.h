#pragma once

#include <string>
#include <vector>

#include "plugin/core/operations/run.h"
#include "tvgraph/results.h"

// What each operation has to say when it is done, to people and to programs.
namespace tvgraph::core {

struct Summary {
  // A line each.
  std::string text(const Spelling& spelling, bool verbose) const;

  std::vector<Message> lines;
  std::vector<Message> details;  // only for someone who asks
  std::string json;              // one object, with all of it
};

Summary summarise(const IngestSummary& summary);
Summary summarise(const LearnSummary& summary, const LearnOptions& options);
Summary summarise(const RunSummary& summary);
Summary summarise(const Evaluation& evaluation);
Summary summarise(const ExportSummary& summary);
Summary summarise(const StoreInfo& info, const InfoOptions& options);
Summary summarise_report(const std::string& path);
Summary summarise_check(const std::string& store_path);
Summary summarise_removal(const std::string& name);

// The number at "accuracy" or "memory/least" in such an object; NaN when there is none. True is 1.
double number_in(const std::string& json, const std::string& key);

}  // namespace tvgraph::core
