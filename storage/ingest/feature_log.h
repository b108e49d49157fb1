#pragma once

#include <map>
#include <span>
#include <string>

#include "storage/base/spill.h"
#include "storage/ingest/edge_source.h"
#include "storage/store/feature_schema.h"
#include "tvgraph/error.h"

namespace tvgraph {

// The rows of features that an ingest has read, by id, until the nodes have their numbers.
class FeatureLog {
 public:
  struct Record {
    std::string_view id;
    std::uint64_t line;
    std::uint64_t offset;  // of its encoded row in rows()
    std::uint64_t bytes;
  };

  // `stored` is what the rows must go with.
  FeatureLog(FeatureSchema stored, const Context& context)
      : schema(std::move(stored)), records_(context.temp_dir()), rows_(context.temp_dir()) {}

  // Sorts `row`, adds up its entries of one index, and drops its zeros if most are. Throws InputError for one too long.
  void add(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row);
  // The same, but the row is returned and not kept. It is valid until the next call.
  std::string_view encode(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row);
  // The values that stand for none in that column.
  std::vector<std::string> missing_in(const std::string& column) const;
  // Whatever `given` leaves open of the rule for repeated rows is as `remembered` says, which gets that rule.
  void set_options(const ColumnOptions& given, ReadingOptions& remembered);
  // After reading. Throws UsageError for an option that no row could heed.
  void refuse_unused_options() const;
  // The error for a node that has two rows which differ.
  InputError repeated_row(std::string_view id, std::uint64_t line, std::uint64_t earlier_line) const;
  std::uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  void for_each(const std::function<void(const Record&)>& visit) const;
  const Spill& rows() const { return rows_; }

  FeatureSchema schema;
  std::string name = "features";          // what messages call their source
  std::vector<std::string> kept_columns;  // are stored even if they seem to be ids
  ColumnOptions options;
  std::map<std::string, std::vector<std::string>> missing_by_column;  // beside those of the options
  bool needs_columns = true;                                          // or else ids and links alone will do
  bool is_table = false;                                              // or else a matrix, or nothing
  bool ids_are_named = true;                                          // or else their column was taken by its place
  bool only_described = false;                                        // so only the schema is wanted
  bool only_shown = false;                                            // to a model, and not to be stored

 private:
  Spill records_;
  Spill rows_;
  std::uint64_t size_ = 0;
  std::string encoded_;
  bool rule_is_given_ = false;
};

}  // namespace tvgraph
