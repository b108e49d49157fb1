#pragma once

#include <string>
#include <vector>

#include "storage/base/context.h"
#include "tvgraph/files.h"

// What only the files of edges and of labels together can show. Pipes, which can be read only once, are passed over.
namespace tvgraph {

// Warns, or throws InputError where it is plain, when files seem to have been given in each other's places, or the
// labelled nodes are in columns that are not read.
void check_for_mixups(const std::vector<std::string>& edge_files, const EdgeFileOptions& options,
                      const LabelFile& labels, const Context& context);

// How a table of labels is read, counting columns from 0; nothing for a pipe or any other kind of file.
struct LabelColumns {
  std::optional<std::size_t> node;   // none if its rows are numbered
  std::optional<std::size_t> label;  // none in a list of ids
};
std::optional<LabelColumns> find_label_columns(const LabelFile& file, const Context& context);

// Whether a file of labels names its nodes; nothing for a pipe. A table `with_features` does only under a usual name.
std::optional<bool> has_ids(const LabelFile& file, bool with_features, const Context& context);

}  // namespace tvgraph
