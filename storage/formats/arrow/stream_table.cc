#include "storage/formats/arrow/stream_table.h"

#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "storage/formats/arrow/cells.h"
#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {
namespace {

class StreamTable final : public TypedTable {
 public:
  StreamTable(std::string table_name, ArrowArrayStream& stream, const Context& context)
      : TypedTable(std::move(table_name)), context_(context), seen_(context.temp_dir()) {
    stream_.take(stream);
    Owned<ArrowSchema> schema;
    check(stream_->get_schema(&*stream_, &*schema));
    is_table_ = std::string_view(schema->format) == "+s";
    notes_.read_pandas(metadata_value(schema->metadata, "pandas"));
    for (std::int64_t i = 0; i < (is_table_ ? schema->n_children : 1); ++i)
      fields_.push_back({i, ArrowCells(is_table_ ? *schema->children[i] : *schema, notes_)});
    // As to_csv writes an index that has no name: first.
    std::stable_partition(fields_.begin(), fields_.end(),
                          [](const Field& field) { return is_nameless_index(field.cells.column()); });
    for (const Field& field : fields_) {
      if (is_nameless_index(columns.emplace_back(field.cells.column()))) columns.back().name.clear();
    }
    if (notes_.range && std::ranges::count(columns, notes_.range->name, &TypedColumn::name) > 0) notes_.range.reset();
    if (notes_.range) columns.push_back({.name = notes_.range->name, .type = ValueType::kWhole, .is_index = true});
    if (columns.size() > kMostColumns)
      throw InputError(Place(name), "has more than the limit of " + counted(kMostColumns, "column"));
  }

  // A stream cannot go back, so these rows are kept for read().
  void look(std::size_t rows, const Visit& visit) override {
    std::string bytes;
    go_on(std::vector(columns.size(), Want::kSpelling), static_cast<std::int64_t>(rows),
          [&](Cells row) {
            bytes.clear();
            for (const Cell& cell : row) pack(cell, bytes);
            seen_.put_text(bytes);
            visit(row);
          },
          {});
  }

  void read(std::span<const Want> wanted, const Visit& visit, const TakeNumbers& take) override {
    std::vector<Cell> row(columns.size());
    for (SpillReader reader(seen_); !reader.done(); store_.clear()) {
      std::string_view bytes = reader.get_text();
      for (std::size_t i = 0; i < row.size(); ++i) {
        row[i] = unpack(bytes, store_);
        const bool is_exact = is_written(row[i]) || std::abs(row[i].number) >= 0x1p53;
        if (wanted[i] != Want::kSpelling && !is_exact) row[i].text = {};  // as in the later rows
      }
      visit(row);
    }
    go_on(wanted, INT64_MAX, visit, notes_.range && wanted.back() != Want::kNothing ? TakeNumbers() : take);
    if (notes_.range && wanted.back() != Want::kNothing) notes_.range->require_rows(done_, name);
  }

 private:
  struct Field {
    std::int64_t child;
    ArrowCells cells;
  };

  void check(int error) {
    if (error == 0) return;
    const char* said = stream_->get_last_error(&*stream_);
    const std::string cause = said != nullptr ? said : describe_errno(error);
    throw InputError(Place(name), "cannot be read: " + printable(cause.substr(0, cause.find('\n'))));
  }

  // False at the end.
  bool reach_next_row() {
    while (!ended_ && (!batch_ || next_ == batch_->length)) {
      context_.throw_if_cancelled();
      check(stream_->get_next(&*stream_, batch_.reset()));
      ended_ = !batch_;
      next_ = 0;
    }
    return !ended_;
  }

  void go_on(std::span<const Want> wanted, std::int64_t last, const Visit& visit, const TakeNumbers& take) {
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      if (wanted[i] != Want::kNothing) places.push_back(i);
    }
    std::vector<Cell> row(columns.size());
    NumberRows numbers{.columns = std::vector<NumberRows::Column>(columns.size())};
    const auto array_of = [&](std::size_t i) -> const ArrowArray& {
      return is_table_ ? *batch_->children[fields_[i].child] : *batch_;
    };
    const auto index = [&] { return is_table_ ? batch_->offset + next_ : next_; };
    while (done_ < last && reach_next_row()) {
      const std::int64_t count = std::min({NumberRows::kMost, batch_->length - next_, last - done_});
      numbers.count = count;
      const auto has_numbers = [&](std::size_t i) {
        return fields_[i].cells.read_numbers(array_of(i), index(), count, wanted[i] == Want::kSpelling,
                                             numbers.columns[i]);
      };
      if (take && std::ranges::all_of(places, has_numbers) && take(numbers)) {
        done_ += count;
        next_ += count;
        continue;
      }
      for (const std::int64_t end = next_ + count; next_ < end; ++done_, ++next_, store_.clear()) {
        for (const std::size_t i : places)
          row[i] = fields_[i].cells.read(array_of(i), index(), wanted[i] == Want::kSpelling, store_);
        if (notes_.range) row.back() = notes_.range->cell(done_, store_);
        visit(row);
      }
    }
  }

  const Context& context_;
  Owned<ArrowArrayStream> stream_;
  Owned<ArrowArray> batch_;
  TableNotes notes_;
  bool is_table_ = true;  // or else one column
  std::vector<Field> fields_;
  std::int64_t next_ = 0;  // in the batch
  std::int64_t done_ = 0;
  bool ended_ = false;
  CellStore store_;
  Spill seen_;
};

}  // namespace

std::unique_ptr<TypedTable> read_arrow_stream(std::string name, ArrowArrayStream& stream, const Context& context) {
  return std::make_unique<StreamTable>(std::move(name), stream, context);
}

}  // namespace tvgraph::formats
