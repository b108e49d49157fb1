#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "storage/formats/sniff/layout.h"
#include "storage/ingest/edge_source.h"

// Which column of a table of features has the ids: the one whose values are the graph's nodes.
namespace tvgraph::formats {

// The columns that could, with the likeliest by its name and place first. None if the rows are numbered. Throws
// InputError where that one cannot.
std::vector<std::size_t> find_id_columns(const Layout& layout, const FeatureFileOptions& options,
                                         const Reading& reading);

// Counts which of the first rows' values the graph has, as its edges pass.
class IdProbe {
 public:
  // `spellings` has one for each of the `columns`.
  IdProbe(const Layout& layout, const std::vector<std::size_t>& columns, const std::vector<IdSpelling>& spellings);

  void observe(const EdgeBatch& batch);
  void observe(const std::function<bool(std::string_view)>& has_node);
  // A place among the columns. The first stands unless another has far more nodes.
  std::size_t best() const;

 private:
  static constexpr int kFilterBits = 18;
  static std::size_t slot_of(std::uint64_t key) { return key * 0x9E3779B97F4A7C15 >> (64 - kFilterBits); }

  std::vector<EdgeBatch> samples_;
  std::unordered_map<std::uint64_t, bool> found_;  // by key
  std::vector<bool> filter_ = std::vector<bool>(1 << kFilterBits);
};

}  // namespace tvgraph::formats
