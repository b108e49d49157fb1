#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tvgraph/message.h"

namespace tvgraph {

// One column of a batch of rows. Only the values of its type are filled, and an absent cell has an empty text, NaN or
// 0.
struct Column {
  enum class Type { kText, kNumber, kWhole };

  std::string_view text(std::size_t row) const {
    return {bytes.data() + offsets[row], static_cast<std::size_t>(offsets[row + 1] - offsets[row])};
  }

  std::string name;
  std::string help;
  Type type = Type::kText;

  std::vector<std::uint8_t> present;  // 1 for each row that has a value
  std::string bytes;                  // the texts, end to end
  std::vector<std::int64_t> offsets;  // where each starts, and the last ends
  std::vector<double> numbers;
  std::vector<std::int64_t> wholes;
};

// A table of any length, read once, a batch at a time. It shows the store as it was when opened, and may outlive its
// GraphStore, though not that store's monitor.
class TVGRAPH_API RowStream {
 public:
  struct Impl;
  explicit RowStream(std::unique_ptr<Impl> impl);
  RowStream(RowStream&&) noexcept;
  RowStream& operator=(RowStream&&) noexcept;
  ~RowStream();

  // Their names and types are there from the start, and their values are those of the latest batch.
  const std::vector<Column>& columns() const;
  // Reads a batch of at most that many rows, and returns how many it has: 0 at the end.
  std::size_t next(std::size_t most_rows = 4096);
  // How many of the ids that were asked for so far are not in the graph. They have no row; the monitor hears of them.
  std::uint64_t unknown_nodes() const;

  // Writes the rows that are left, as the command line does. The file appears whole or not at all, and "-" is standard
  // output. `format` is "tsv", "csv", "jsonl", "json" or "parquet"; by default it follows the file's name, or is "tsv".
  void write(const std::string& path, const std::string& format = "");

 private:
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph
