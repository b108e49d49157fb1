#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "plugin/host/handles.h"
#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// A query's rows, one at a time, for a job. The backend fetches the next batch while the job works on this one.
class Rows {
 public:
  Rows(const Job& job, Input& input);
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  ~Rows() { job_.worker().settle(); }

  bool next() {
    if (ends_batch() && !next_batch()) return false;
    first_ = end_;
    end_ += input_.columns.size();
    ++count_;
    return true;
  }
  // Whether there is no row at all. It comes before next().
  bool empty() { return ends_batch() && !next_batch(); }

  // Views into the rows last only until this is true.
  bool ends_batch() const { return end_ == batch_.cells.size(); }
  std::uint64_t count() const { return count_; }
  const Batch& batch() const { return batch_; }
  const Cell& operator[](std::size_t column) const { return batch_.cells[first_ + column]; }

  // Throws Error for NULL.
  std::string_view id(std::size_t column) const;
  // The library's id of the node that the row's first columns name, in `room`. Throws Error for NULL.
  std::string_view node(std::string& room) const;
  // Adds the key that those columns make to `id`, as the library spells one. False if any of them is NULL or empty.
  bool add_key(std::size_t first, std::size_t count, std::string& id) const;
  // NULL is 1, and is counted for a warning at the end.
  double weight(std::size_t column);

  [[noreturn]] void fail(const char* sqlstate, const std::string& fault, const std::string& hint) const;
  [[noreturn]] void fail(const host::BadValue& error) const;

 private:
  bool next_batch();
  void fetch_ahead();

  const Job& job_;
  Input& input_;
  Batch batch_;
  Batch ahead_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t null_weights_ = 0;
  std::size_t weight_column_ = 0;
  bool ended_ = false;
  bool warned_of_floats_ = false;
};

// Calls visit(rows) on each row, and returns how many there were.
template <class Visit>
std::uint64_t for_each_row(const Job& job, Input& input, const Visit& visit) {
  Rows rows(job, input);
  try {
    while (rows.next()) visit(rows);
  } catch (const host::BadValue& error) {
    rows.fail(error);
  }
  return rows.count();
}

}  // namespace tvgraph::postgres
