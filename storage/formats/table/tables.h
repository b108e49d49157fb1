#pragma once

#include "storage/formats/bytes/stream.h"
#include "storage/formats/files.h"

// The readers of tables. Each takes a stream of UTF-8.
namespace tvgraph::formats {

void read_edge_table(Stream& stream, const EdgeFileOptions& options, Reading& reading, const EdgeSink& sink);
std::optional<LabelColumns> label_columns_of(Stream& stream, const LabelFileOptions& options, Reading& reading);
// Labels come as they are written.
void read_label_table(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink);
void read_json_labels(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink);
void read_node_table(Stream& stream, Reading& reading, const std::function<void(std::string_view)>& visit);
std::vector<ClassShare> read_share_table(Stream& stream, Reading& reading);

}  // namespace tvgraph::formats
