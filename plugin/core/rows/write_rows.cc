#include "plugin/core/rows/write_rows.h"

#include <array>
#include <utility>

#include "plugin/core/output_file.h"
#include "plugin/core/rows/arrow_streams.h"
#include "plugin/core/rows/row_stream.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/arrow/parquet.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/writers/row_writer.h"

namespace tvgraph {
namespace {

constexpr std::array<std::string_view, 5> kFormats = {"json", "tsv", "csv", "jsonl", "parquet"};

void spell(const Column& column, core::Digits digits, std::size_t row, RowWriter& line) {
  if (column.present[row] == 0) {
    line.none();
  } else if (column.type == Column::Type::kText) {
    line.text(column.text(row));
  } else if (column.type == Column::Type::kWhole) {
    line.whole(column.wholes[row]);
  } else if (digits == core::Digits::kFour) {
    line.number(column.numbers[row], 4);
  } else if (digits == core::Digits::kOfFloat) {
    line.number(static_cast<float>(column.numbers[row]));
  } else {
    line.number(column.numbers[row]);
  }
}

std::string choose_format(const std::string& path, const std::string& format) {
  if (!format.empty()) return std::string(kFormats.at(parse_choice("format", format, kFormats)));
  const std::size_t dot = path.find_last_of("./");
  std::string extension = dot != std::string::npos && path[dot] == '.' ? formats::lower(path.substr(dot + 1)) : "";
  if (std::find(kFormats.begin(), kFormats.end(), extension) != kFormats.end()) return extension;
  if (extension == "ndjson") return "jsonl";
  if (extension == "pq") return "parquet";
  if (formats::is_one_of(extension,
                         "gz bz2 xz zst lz4 zip xls xlsx ods arrow feather npy npz html xml graphml gexf gml dot")) {
    throw UsageError(quote(path) + " is named for a kind of file that rows cannot be written as",
                     {"end the name in .tsv, .csv, .jsonl, .json or .parquet"});
  }
  return "tsv";
}

}  // namespace

std::string core::row_format_for(const std::string& path, const std::string& format) {
  std::string chosen = choose_format(path, format);
  if (chosen == "parquet") formats::require_parquet(path);
  return chosen;
}

void RowStream::write(const std::string& path, const std::string& format) {
  const std::string chosen = core::row_format_for(path, format);
  const bool one_object = chosen == "json";  // JSON Lines, joined
  core::OutputFile output(path, impl_->monitor);
  if (chosen == "parquet") {
    core::write_rows_as_parquet(*this, path, output.path_to_write());
    return output.finish();
  }
  std::vector<std::string> names;
  for (const Column& column : columns()) names.push_back(column.name);
  RowWriter line(parse_row_format(chosen).value_or(RowFormat::kJsonLines), std::move(names));
  line.header();
  std::string pending(one_object ? R"({"rows":[)" : line.buffer());
  bool first = true;
  try {
    for (std::size_t rows = next(); rows > 0; rows = next()) {
      for (std::size_t row = 0; row < rows; ++row) {
        line.clear();
        for (std::size_t i = 0; i < columns().size(); ++i) spell(columns()[i], impl_->definitions[i].digits, row, line);
        line.end_row();
        if (one_object && !std::exchange(first, false)) pending += ',';
        pending.append(line.buffer().substr(0, line.buffer().size() - (one_object ? 1 : 0)));
      }
      output.write(pending);
      pending.clear();
    }
    output.write(one_object ? pending + "]}\n" : pending);
    output.finish();
  } catch (...) {
    impl_->lost_rows = true;
    throw;
  }
}

}  // namespace tvgraph
