#include "storage/formats/arrow/batches.h"

#include <fmt/format.h>

#include <algorithm>

#include "storage/base/text.h"
#include "storage/formats/arrow/cells.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// What pandas calls an index that has no name.
bool is_nameless_index(std::string_view name) { return name.starts_with("__index_level_"); }

void quote_if_needed(std::string& text, std::size_t begin) {
  const std::string_view field = std::string_view(text).substr(begin);
  const bool plain = field.empty() || (!contains("\"#% \xEF", field.substr(0, 1)) && field.back() != ' ' &&
                                       std::none_of(field.begin(), field.end(), is_control));
  if (plain) return;
  std::string quoted = "\"";
  for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
  text.replace(begin, field.size(), quoted + '"');
}

class ArrowText final : public Stream {
 public:
  ArrowText(std::string name, std::unique_ptr<ArrowBatches> batches, Content content, const Context& context)
      : Stream(std::move(name)), batches_(std::move(batches)), context_(context) {
    batches_->describe(*schema_);
    is_table_ = std::string_view(schema_->format) == "+s";
    next_batch();
    for (std::int64_t i = 0; i < (is_table_ ? schema_->n_children : 1); ++i) {
      const ArrowSchema& field = is_table_ ? *schema_->children[i] : *schema_;
      fields_.push_back({field.name != nullptr ? field.name : "", i, ArrowCells(field)});
    }
    // As to_csv writes it: first, and under no name.
    std::stable_partition(fields_.begin(), fields_.end(),
                          [](const Field& field) { return is_nameless_index(field.name); });
    for (Field& field : fields_) add_columns(field, content);
    if (columns_.empty()) throw InputError(Place(this->name()), "has no columns");
  }

  std::span<const TypedColumn> typed_columns() const override { return columns_; }

 private:
  struct Field {
    std::string name;
    std::int64_t child;
    ArrowCells cells;
    std::int64_t elements = 0;  // if it is spread over columns
    bool may_need_quotes = cells.type() == ValueType::kText;
  };

  const ArrowArray& array_of(const Field& field) { return is_table_ ? *batch_->children[field.child] : *batch_; }
  std::int64_t index_of(std::int64_t row) { return is_table_ ? batch_->offset + row : row; }

  void add_columns(Field& field, Content content) {
    if (field.cells.type() == ValueType::kUnknown) {
      context_.say(content == Content::kFeatures ? Severity::kWarning : Severity::kNote,
                   {Place(name()),
                    fmt::format("the column {} has only nulls, or a type that cannot be read, so it counts as empty",
                                quote(field.name))});
    }
    const bool spreads = content == Content::kFeatures && field.cells.is_list_of_numbers();
    for (std::int64_t row = 0; spreads && batch_ && row < batch_->length && field.elements == 0; ++row) {
      if (field.cells.is_null(array_of(field), index_of(row))) continue;
      const auto [begin, end] = field.cells.items(array_of(field), index_of(row));
      field.elements = end - begin;
    }
    if (spreads && batch_ && field.elements == 0) {
      throw InputError(Place(name()),
                       fmt::format("the first {} have no list in the column {}, so its length is unknown",
                                   counted(batch_->length, "row"), quote(field.name)),
                       {"put a row that has one first", "leave the column out"});
    }
    if (columns_.size() + field.elements >= kMostColumns)
      throw InputError(Place(name()), "has more than the limit of " + counted(kMostColumns, "column"));
    for (std::int64_t i = 0; i < field.elements; ++i)
      columns_.push_back({fmt::format("{}[{}]", field.name, i), ValueType::kElement});
    if (field.elements == 0) columns_.push_back({is_nameless_index(field.name) ? "" : field.name, field.cells.type()});
  }

  void next_batch() {
    do {
      context_.throw_if_cancelled();
      batches_->next(*batch_.reset());
    } while (batch_ && batch_->length == 0);
    row_ = 0;
  }

  void spell_elements(const Field& field, const ArrowArray& array, std::int64_t index) {
    const auto [begin, end] = field.cells.is_null(array, index) ? ArrowCells::Range{} : field.cells.items(array, index);
    if (begin != end && end - begin != field.elements) {
      fail_at(name(), rows_done_ + 1,
              fmt::format("the column {} has a list of {} here, and of {} in earlier rows; all must be equally long",
                          quote(field.name), counted(end - begin, "number"), field.elements));
    }
    for (std::int64_t i = 0; i < field.elements; ++i) {
      if (begin != end) field.cells.item_cells().spell(*array.children[0], begin + i, text_);
      text_ += '\t';
    }
  }

  void spell_row() {
    const std::int64_t index = index_of(row_);
    for (const Field& field : fields_) {
      if (field.elements > 0) {
        spell_elements(field, array_of(field), index);
        continue;
      }
      const std::size_t begin = text_.size();
      field.cells.spell(array_of(field), index, text_);
      if (field.may_need_quotes) quote_if_needed(text_, begin);
      text_ += '\t';
    }
    text_.back() = '\n';
    ++rows_done_;
  }

  std::size_t produce(char* out, std::size_t room) override {
    context_.throw_if_cancelled();
    while (batch_ && text_.size() < room) {
      spell_row();
      if (++row_ == batch_->length) next_batch();
    }
    context_.progress({"reading", "records", rows_done_});
    const std::size_t size = text_.copy(out, room);
    text_.erase(0, size);
    return size;
  }

  std::unique_ptr<ArrowBatches> batches_;
  const Context& context_;
  Owned<ArrowSchema> schema_;
  Owned<ArrowArray> batch_;
  bool is_table_ = true;  // or else one column
  std::vector<Field> fields_;
  std::vector<TypedColumn> columns_;
  std::int64_t row_ = 0;
  std::uint64_t rows_done_ = 0;
  std::string text_;
};

}  // namespace

StreamPtr as_text(std::string name, std::unique_ptr<ArrowBatches> batches, Content content, const Context& context) {
  return std::make_unique<ArrowText>(std::move(name), std::move(batches), content, context);
}

}  // namespace tvgraph::formats
