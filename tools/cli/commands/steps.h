#pragma once

#include <memory>
#include <string>

#include "storage/formats/files.h"
#include "storage/formats/writers/row_writer.h"
#include "storage/store/store.h"
#include "tools/cli/framework/job.h"

// The work of ingest, learn and query, which `run` strings together. Constructing a step checks its flags and opens its
// files, so that a mistake in the last step shows before the first has run.
namespace tvgraph::cli {

struct Summary {
  std::string text;
  std::string json;
};

class IngestStep {
 public:
  // With `lasting` false, the store is temporary.
  IngestStep(const Arguments& arguments, bool lasting);
  Summary run(const std::string& store_path, const Job& job);

 private:
  bool lasting_;
  IngestOptions options_;
  std::unique_ptr<EdgeFiles> edges_;
};

class LearnStep {
 public:
  // With `lasting` false, there are no flags that only make sense on a store that is kept.
  static FlagGroup flags(bool lasting);
  // All but what comes from a file.
  static LearnOptions read_options(const Arguments& arguments);
  static Summary summarise(const LearnSummary& summary, const LearnOptions& options);

  LearnStep(const Arguments& arguments, const Job& job, bool lasting);
  Summary run(const std::string& store_path, const Job& job);
  const LearnOptions& options() const { return options_; }
  LabelSource& labels() const { return *labels_; }
  bool interrupted() const { return interrupted_; }

 private:
  bool lasting_;
  LearnOptions options_;
  std::unique_ptr<LabelFile> labels_;
  bool interrupted_ = false;
};

struct TableStyle {
  RowFormat format = RowFormat::kTsv;
  std::uint64_t top = 1;    // classes a row
  bool one_object = false;  // JSON Lines joined into one object
};
Flag top_flag();
std::uint64_t read_top(const Arguments& arguments);

// Prints the row of every node, or only of the seeds that the graph contradicts.
void print_all(const Store& store, const std::string& name, const TableStyle& style, bool only_contradicted, Job& job);

}  // namespace tvgraph::cli
