#pragma once

#include <string>
#include <string_view>

#include "storage/formats/reading.h"

// Options that make no sense, or none for the file at hand. Each of these throws UsageError.
namespace tvgraph::formats {

void check_options(const TextOptions& options);
// `name` is that of the option that chose it.
void check_column(const std::string& choice, std::string_view name);

// A file whose format has no use for some options.
struct OptionsFor {
  void refuse_if(bool given, std::string_view name) const;
  void refuse_those_of_tables(const Reading& reading) const;

  std::string file;
  std::string_view format;
};

}  // namespace tvgraph::formats
