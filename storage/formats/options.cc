#include "storage/formats/options.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/sniff/dialect.h"

namespace tvgraph::formats {

void check_options(const TextOptions& options) {
  if (!options.encoding.empty()) check_encoding(options.encoding);
  if (!options.delimiter.empty()) parse_delimiter(options.delimiter);
  if (!options.decimal.empty() && options.decimal != "point" && options.decimal != "comma") {
    throw UsageError(phrase("{} {} is unknown; use point or comma", option("decimal"), quote(options.decimal)));
  }
}

void check_column(const std::string& choice, std::string_view name) {
  if (choice == "0") throw UsageError(phrase("{} is no column; they are counted from 1", option(name, "0")));
}

void OptionsFor::refuse_if(bool given, std::string_view name) const {
  if (given) throw UsageError(phrase("{} does not apply to {}, which is {}; leave it out", option(name), file, format));
}

void OptionsFor::refuse_those_of_tables(const Reading& reading) const {
  refuse_if(!reading.options.delimiter.empty(), fmt::format("{}delimiter", reading.option_prefix.value_or("")));
  refuse_if(reading.options.header.has_value(), fmt::format("{}header", reading.option_prefix.value_or("")));
}

}  // namespace tvgraph::formats
