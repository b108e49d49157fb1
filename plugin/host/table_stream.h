#pragma once

#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/host/arrow_abi.h"
#include "plugin/host/handles.h"

// A database's table, given to tvgraph as an Arrow stream.
namespace tvgraph::host {

struct TableColumn {
  enum class Type { kWhole, kNumber, kFlag, kText, kCategory, kTime, kClock };

  std::string name;
  Type type = Type::kText;
  bool is_list = false;  // of that type
};

// One column of a batch. Each row adds one value or null to it; for a list, any number to items() and then end_list().
class ColumnValues {
  using Type = TableColumn::Type;

 public:
  ColumnValues(Type type, bool is_list) : type_(type), is_list_(is_list) {
    if (is_list || type == Type::kCategory)
      inner_ = std::make_unique<ColumnValues>(is_list ? type : Type::kText, false);
  }

  void add_null() { append(false, 0); }

  // For kWhole. Unlike a number, it is exact beyond 2^53, as a key must be.
  void add_whole(std::int64_t whole) {
    require(!is_list_ && type_ == Type::kWhole);
    append(true, whole);
  }

  // For any type but kText and kCategory. A time is in seconds since 1970 and a clock since midnight, and both are kept
  // to the microsecond. NaN is null, and so is an infinite time. Throws BadValue for a number that the type cannot
  // hold.
  void add_number(double number) {
    require(!is_list_ && type_ != Type::kText && type_ != Type::kCategory);
    if (std::isnan(number) || (type_ == Type::kTime && std::isinf(number))) return add_null();
    if (type_ == Type::kNumber) return append(true, std::bit_cast<std::int64_t>(number));
    if (type_ == Type::kFlag) return append(true, number != 0 ? 1 : 0);
    const double whole = type_ == Type::kWhole ? number : std::round(number * 1e6);
    if (std::abs(whole) >= 0x1p63 || whole != std::trunc(whole))
      throw BadValue("a time or a whole number is out of range", "correct it, or leave its column out");
    append(true, static_cast<std::int64_t>(whole));
  }

  // For kText and kCategory. It is copied, and is missing when empty. What is not UTF-8 is read as bytes, in
  // hexadecimal.
  void add_text(std::string_view text) {
    require(!is_list_ && (type_ == Type::kText || type_ == Type::kCategory));
    if (inner_) {
      inner_->add_text(text);
      return append(true, inner_->size_ - 1);
    }
    bytes_ += text;
    append(true, 0);
  }

  // By one of the calls above, whichever the cell's type asks for.
  void add(const tvgraph_cell& cell) {
    if (cell.type == TVGRAPH_CELL_MISSING) return add_null();
    if (cell.type != TVGRAPH_CELL_LIST)
      return cell.type >= TVGRAPH_CELL_FLAG ? add_number(cell.number) : add_text(view(cell.text));
    for (std::size_t i = 0; i < cell.item_count; ++i) items().add(cell.items[i]);
    end_list();
  }

  ColumnValues& items() {
    require(is_list_);
    return *inner_;
  }
  void end_list() {
    require(is_list_);
    append(true, 0);
  }

 private:
  friend class TableStream;

  static void require(bool fits) {
    if (!fits) throw std::logic_error("a value does not have the type of its column");
  }
  static void set_bit(std::vector<std::uint8_t>& bits, std::int64_t place, bool bit) {
    if (place % 8 == 0) bits.push_back(0);
    if (bit) bits.back() |= static_cast<std::uint8_t>(1U << place % 8);
  }
  template <class Struct>
  static void mark_released(Struct* released) {
    released->release = nullptr;
  }

  bool has_offsets() const { return is_list_ || type_ == Type::kText; }

  void append(bool present, std::int64_t word) {
    set_bit(present_, size_, present);
    nulls_ += present ? 0 : 1;
    if (!has_offsets() && type_ == Type::kFlag) {
      set_bit(flags_, size_, word != 0);
    } else {
      words_.push_back(is_list_ ? inner_->size_ : (has_offsets() ? std::ssize(bytes_) : word));
    }
    ++size_;
  }

  // These two point into this object. A category is a dictionary with an entry for each row.
  ArrowSchema* schema(const char* name) {
    constexpr std::array kFormats = {"l", "g", "b", "U", "l", "tsu:", "ttu"};
    constexpr std::int64_t kNullable = 2;
    inner_schema_ = inner_ ? inner_->schema("item") : nullptr;
    schema_ = {.format = is_list_ ? "+L" : kFormats.at(static_cast<std::size_t>(type_)),
               .name = name,
               .flags = kNullable,
               .n_children = is_list_ ? 1 : 0,
               .children = &inner_schema_,
               .dictionary = is_list_ ? nullptr : inner_schema_,
               .release = mark_released};
    return &schema_;
  }
  ArrowArray* array() {
    const void* values = has_offsets() ? words_.data() : words_.data() + 1;
    buffers_ = {present_.data(), flags_.empty() ? values : flags_.data(), bytes_.data()};
    inner_array_ = inner_ ? inner_->array() : nullptr;
    array_ = {.length = size_,
              .null_count = nulls_,
              .n_buffers = has_offsets() && !is_list_ ? 3 : 2,
              .n_children = is_list_ ? 1 : 0,
              .buffers = buffers_.data(),
              .children = &inner_array_,
              .dictionary = is_list_ ? nullptr : inner_array_,
              .release = mark_released};
    return &array_;
  }

  Type type_;
  bool is_list_;
  std::int64_t size_ = 0;
  std::int64_t nulls_ = 0;
  std::vector<std::uint8_t> present_;
  std::vector<std::uint8_t> flags_;
  std::vector<std::int64_t> words_ = {0};  // the first offset; then each row's value, or where its bytes or items end
  std::string bytes_;
  std::unique_ptr<ColumnValues> inner_;  // a list's items, or a category's names
  std::array<const void*, 3> buffers_{};
  ArrowSchema schema_{};
  ArrowSchema* inner_schema_ = nullptr;
  ArrowArray array_{};
  ArrowArray* inner_array_ = nullptr;
};

// A table that tvgraph pulls a batch at a time, and can read once. It must outlive the job that reads it. The tables of
// a schema are read one after another in its order, each to its end, on the thread that started the job.
class TableStream {
 public:
  using Batch = std::vector<ColumnValues>;
  // Adds the next rows, if any, to an empty batch, and returns false when no more follow. Only one batch is held at a
  // time, so a few thousand rows a call bound the memory.
  using Pull = std::function<bool(Batch&)>;

  // Messages call the table `name`, and give a row's number as its line.
  TableStream(const std::string& name, std::vector<TableColumn> columns, Pull pull)
      : columns_(std::move(columns)), pull_(std::move(pull)) {
    ArrowArrayStream stream{get_schema, get_next, [](ArrowArrayStream*) { return "the database failed to give it"; },
                            ColumnValues::mark_released, this};
    if (tvgraph_arrow_open(&stream, name.c_str(), &input_) != TVGRAPH_OK) throw std::runtime_error(tvgraph_error());
  }
  TableStream(const TableStream&) = delete;
  TableStream& operator=(const TableStream&) = delete;
  ~TableStream() { tvgraph_arrow_close(input_); }

  // Stands for the table wherever the path of a file can, as in the "file" of a schema.
  const char* path() const { return tvgraph_arrow_path(input_); }

  // Throws what `pull` threw, if it did. The job has then failed, and this says why better than its status does.
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  // What a schema or an array that was handed out points into.
  template <class Struct>
  struct Parts {
    explicit Parts(std::vector<TableColumn> all) : columns(std::move(all)) {
      for (const TableColumn& column : columns) batch.emplace_back(column.type, column.is_list);
    }
    static void release(Struct* whole) {
      delete static_cast<Parts*>(whole->private_data);
      whole->release = nullptr;
    }

    std::vector<TableColumn> columns;
    Batch batch;
    std::vector<Struct*> children;
    const void* no_nulls = nullptr;
  };

  template <class Work>
  static int guarded(ArrowArrayStream* stream, const Work& work) noexcept {
    TableStream& self = *static_cast<TableStream*>(stream->private_data);
    try {
      work(self);
      return 0;
    } catch (...) {
      self.failure_ = std::current_exception();
      return EIO;
    }
  }

  static int get_schema(ArrowArrayStream* stream, ArrowSchema* out) {
    return guarded(stream, [out](TableStream& self) {
      auto parts = std::make_unique<Parts<ArrowSchema>>(self.columns_);
      for (std::size_t i = 0; i < parts->batch.size(); ++i)
        parts->children.push_back(parts->batch[i].schema(parts->columns[i].name.c_str()));
      *out = {.format = "+s",
              .n_children = std::ssize(parts->children),
              .children = parts->children.data(),
              .release = Parts<ArrowSchema>::release};
      out->private_data = parts.release();
    });
  }

  static int get_next(ArrowArrayStream* stream, ArrowArray* out) {
    *out = {};
    return guarded(stream, [out](TableStream& self) {
      if (self.ended_) return;
      auto parts = std::make_unique<Parts<ArrowArray>>(self.columns_);
      self.ended_ = !self.pull_(parts->batch);
      const std::int64_t rows = parts->batch.at(0).size_;
      for (ColumnValues& column : parts->batch) {
        if (column.size_ != rows) throw std::logic_error("the columns of a batch differ in length");
        parts->children.push_back(column.array());
      }
      *out = {.length = rows,
              .n_buffers = 1,
              .n_children = std::ssize(parts->children),
              .buffers = &parts->no_nulls,
              .children = parts->children.data(),
              .release = Parts<ArrowArray>::release};
      out->private_data = parts.release();
    });
  }

  std::vector<TableColumn> columns_;
  Pull pull_;
  bool ended_ = false;
  std::exception_ptr failure_;
  tvgraph_arrow* input_ = nullptr;
};

}  // namespace tvgraph::host
