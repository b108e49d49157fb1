#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "storage/formats/cells/typed_table.h"

namespace tvgraph::formats {

// What the writer of a table says of its columns in its metadata, where the stored types lose it. Metadata that cannot
// be understood adds nothing.
struct TableNotes {
  // pandas stores no column for an index that counts evenly.
  struct Range {
    Cell cell(std::int64_t row, CellStore& store) const;
    // Throws InputError unless the table has as many, since it was then cut or joined after pandas wrote it.
    void require_rows(std::int64_t count, const std::string& table) const;

    std::string name;
    std::int64_t start = 0;
    std::int64_t step = 1;
    std::int64_t rows = 0;
  };

  // The JSON under the key "pandas".
  void read_pandas(std::string_view text);
  // The schema under Parquet's key "ARROW:schema", once it is out of Base64.
  void read_arrow_schema(std::string_view message);

  std::optional<Range> range;  // if it has a name
  std::set<std::string> indices;
  std::set<std::string> categories;
  std::set<std::string> jsons;
  std::map<std::string, std::int64_t> durations;  // their ticks a second
  std::map<std::string, double> periods;          // of pandas, which counts them from 1970: the seconds of each
};

// What pandas calls an index that has no name.
inline bool is_nameless_index(const TypedColumn& column) { return column.name.starts_with("__index_level_"); }

// The value under that key in the metadata of an ArrowSchema, which may be null; or else empty.
std::string_view metadata_value(const char* metadata, std::string_view key);

// What a JSON string says; nothing for any other text.
std::optional<std::string> parse_json_string(std::string_view text);

}  // namespace tvgraph::formats
