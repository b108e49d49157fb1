#pragma once

#include <memory>
#include <string>

#include "storage/formats/files.h"
#include "tools/cli/framework/command.h"

// The flags that say how to read users' files.
namespace tvgraph::cli {

// Which flags give a table's delimiter and header. Labels have their own, as `run` reads them beside edges.
enum Layouts { kNoLayout = 0, kMainLayout = 1, kLabelLayout = 2, kBothLayouts = kMainLayout | kLabelLayout };

FlagGroup text_flags(Layouts layouts);
TextOptions read_text_options(const Arguments& arguments, Layouts layout);

FlagGroup edge_flags();
std::unique_ptr<EdgeFiles> open_edges(const Arguments& arguments);

// `file` is the flag that names the file.
FlagGroup label_flags(Flag file);
std::unique_ptr<LabelFile> open_labels(const Arguments& arguments, const std::string& file_flag);

// Throws UsageError when more than one of these flags or positionals names standard input.
void require_one_stdin(const Arguments& arguments, std::initializer_list<const char*> names);

}  // namespace tvgraph::cli
