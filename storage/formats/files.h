#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"
#include "tvgraph/files.h"

// The way in for users' files. tvgraph/files.h has the options.
namespace tvgraph {

class EdgeFileReader : public EdgeSource {
 public:
  // How many lines read() passed over under TextOptions::skip_bad_lines.
  virtual std::uint64_t skipped_lines() const = 0;
};

class LabelFileReader : public LabelSource {
 public:
  virtual std::uint64_t skipped_lines() const = 0;
};

// These two throw at once for options that make no sense (UsageError) and for a file that is missing (InputError).
std::unique_ptr<EdgeFileReader> open_edge_files(const std::vector<std::string>& paths, EdgeFileOptions options = {});
std::unique_ptr<LabelFileReader> open_label_file(const std::string& path, LabelFileOptions options = {});

// Which columns a table of labels is read from, counting from 0; empty for any other kind of file.
struct LabelColumns {
  std::size_t node = 0;
  std::size_t label = 0;
};
std::optional<LabelColumns> find_label_columns(const LabelFile& file, const Context& context);

// Throws UsageError when more than one of a job's files is standard input.
void require_stdin_once(const std::vector<std::string>& paths);
// Whether the file at `path` can be read only once, as a pipe can.
bool is_read_once(const std::string& path);

// Calls `visit` with each id in a list of nodes.
void read_node_file(const std::string& path, const Context& context, const std::function<void(std::string_view)>& visit,
                    const TextOptions& options = {});

struct ClassShare {
  std::string label;
  double share = 0;  // finite and positive
};
std::vector<ClassShare> read_share_file(const std::string& path, const Context& context,
                                        const TextOptions& options = {});

}  // namespace tvgraph
