#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "algorithms/engine/kernels.h"
#include "storage/base/buffer.h"
#include "storage/db/table_scan.h"
#include "storage/store/adjacency.h"

namespace tvgraph {

// How a node's row is laid out: in equal slices of at most a cache line, padded with zeros. A gather treats each slice
// alone, so its memory does not grow with the number of classes.
struct Shape {
  std::size_t real_bytes = 0;
  std::size_t slice_width = 1;
  std::size_t slices = 1;

  // A slice whose width is a power of two never straddles two cache lines. That is worth less than a quarter of it.
  static Shape of(std::size_t real_bytes, std::size_t columns) {
    const std::size_t padded = std::min(std::bit_ceil(columns), 64 / real_bytes);
    const std::size_t slices = divide_up(columns, padded);
    const std::size_t tight = divide_up(columns, slices);
    return {real_bytes, padded * real_bytes >= kLeastRaggedBytes && 4 * tight <= 3 * padded ? tight : padded, slices};
  }
  // One number for each of this shape's slices.
  Shape one_per_slice() const { return {real_bytes, 1, slices}; }
  std::size_t slice_bytes() const { return slice_width * real_bytes; }
  std::size_t row_bytes() const { return slices * slice_bytes(); }
};

// Copies the first `bytes` of each of some rows.
void copy_rows(const char* from, std::size_t from_stride, Strided to, std::size_t rows, std::size_t bytes);

// Some rows of a stripe: the unit in which state moves to and from the store.
struct Page {
  std::size_t stripe = 0;
  std::size_t index = 0;  // within the stripe
  Node first = 0;
  Node rows = 0;
};

// What all the state of one engine shares.
struct Paging {
  Database& database;
  const Layout& layout;
  Node page_rows;
  std::size_t most_values_read_ahead = 0;  // for one state, since each one's place takes memory

  Node nodes() const { return layout.stripes.empty() ? 0 : layout.stripes.back().end(); }
  // The first page when given none, and none after the last.
  std::optional<Page> after(const std::optional<Page>& page) const;
  Page first_of(std::size_t stripe) const {
    return {stripe, 0, layout.stripes[stripe].first, std::min(page_rows, layout.stripes[stripe].rows)};
  }
  template <class Visit>
  void for_each_page(std::size_t stripe, const Visit& visit) const {
    const Stripe& rows = layout.stripes[stripe];
    for (Node done = 0; done < rows.rows; done += page_rows) {
      visit(Page{stripe, done / page_rows, rows.first + done, std::min(page_rows, rows.rows - done)});
    }
  }
  template <class Visit>
  void for_each_page(const Visit& visit) const {
    for (std::size_t stripe = 0; stripe < layout.stripes.size(); ++stripe) for_each_page(stripe, visit);
  }
};

// A row for every node, zero at first: in memory, or in the store's working database with one value for each slice of
// each page. Stored state is never changed in place. A Revision writes all of it anew.
class State {
 public:
  class Revision;

  State(const Paging& paging, const Shape& shape, bool resident);
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State();

  const Paging& paging() const { return paging_; }
  const Shape& shape() const { return shape_; }
  // Never 0, and different after each revision and from any other state's.
  std::uint64_t version() const { return version_; }
  bool resident() const { return resident_; }
  std::size_t resident_bytes() const { return memory_.bytes() - std::min(memory_.bytes(), stagger_); }
  // For resident state only.
  Strided slice(std::size_t slice) const {
    return {memory_.data() + stagger_ + slice * shape_.slice_bytes(), shape_.row_bytes()};
  }

  // What announce() needs for that many slices of a page.
  std::size_t room_bytes(std::size_t slices) const {
    return resident_ || slices == 0 ? 0 : slices * (paging_.page_rows * shape_.slice_bytes() + 64) + TableScan::kMargin;
  }
  // Asks the disk for some slices of a page. Reading them with the extent then need not wait.
  TableScan::Extent announce(const Page& page, std::size_t first_slice, std::size_t slices, char* room) const;
  // The page's rows: where they are, or else read into `buffer`.
  char* read(const Page& page, char* buffer, const TableScan::Extent& extent = {}) const;
  // Room for the page's rows, to be filled and handed to Revision::write().
  char* room(const Page& page, char* buffer) const;
  // Copies one slice of the page's rows to `out`.
  void read_slice(const Page& page, std::size_t slice, Strided out, const TableScan::Extent& extent = {}) const;
  // One slice of the page's rows: where it is, or else read into `buffer`.
  Strided view_slice(const Page& page, std::size_t slice, char* buffer) const;

 private:
  struct Location {
    std::uint32_t table = 0;
    std::uint32_t first = 0;  // the value of the stripe's first page
    std::uint32_t step = 0;   // values from a page to the next
  };

  const Location& location(const Page& page, std::size_t slice) const {
    return locations_[slice * paging_.layout.stripes.size() + page.stripe];
  }
  void drop_tables() noexcept;

  const Paging& paging_;
  Shape shape_;
  bool resident_;
  std::uint64_t version_;
  std::size_t stagger_;
  Buffer<char> memory_;
  std::vector<Table> tables_;
  std::vector<std::unique_ptr<TableScan>> scans_;  // of each table; null where it is not read ahead
  std::vector<Location> locations_;                // by slice, then stripe
};

// The next contents of a State; for resident state, nothing. Each worker is one thread, and writes whole stripes in
// page order: either all slices together, or one slice at a time.
class State::Revision {
 public:
  Revision(State& state, std::size_t workers);

  void write(std::size_t worker, const Page& page, char* rows);
  void write_slice(std::size_t worker, const Page& page, std::size_t slice, Strided rows);
  // Once every page is written. Until then the state reads as it was.
  void commit();

 private:
  struct Worker {
    std::unique_ptr<TableWriter> table;
    std::vector<char> packed;
    std::vector<std::uint32_t> sizes;  // of its values, up to one more than are read ahead
  };

  State* state_;
  std::vector<Worker> workers_;
  std::vector<Location> locations_;
};

}  // namespace tvgraph
