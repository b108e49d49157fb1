// A packed batch is its count of rows, then for each column its count of nulls and its buffers, each after its size.
// Every part is padded to 8 bytes, so that the buffers can be handed out where they lie.
#include "plugin/core/rows/arrow_batch.h"

#include <algorithm>
#include <array>
#include <memory>
#include <span>

#include "storage/base/bytes.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"

namespace tvgraph::core {
namespace {

constexpr std::size_t kAlignment = 8;

ValueType type_of_classes(const Labelling& labelling) {
  const ValueType given = labelling.label_type;
  const auto all = [&](const auto& test) {
    return !labelling.multilabel && std::ranges::all_of(labelling.classes, test);
  };
  if (given == ValueType::kFlag && all([](const std::string& name) { return name == "true" || name == "false"; }))
    return given;
  if (given == ValueType::kNumber && all([](const std::string& name) { return parse_number(name).has_value(); }))
    return given;
  const bool whole =
      given != ValueType::kText && all([](const std::string& name) { return parse_plain_whole(name).has_value(); });
  if (whole) return ValueType::kWhole;
  const bool large = given == ValueType::kUnsigned &&
                     all([](const std::string& name) { return parse_plain_unsigned(name).has_value(); });
  return large ? given : ValueType::kText;
}

const char* format_of(ValueType type) {
  if (type == ValueType::kWhole) return "l";
  if (type == ValueType::kUnsigned) return "L";
  if (type == ValueType::kNumber) return "g";
  return type == ValueType::kFlag ? "b" : "U";
}

template <class T>
void put_buffer(std::span<const T> values, std::string& packed) {
  packed.append(bytes_of(std::uint64_t{values.size_bytes()}));
  if (!values.empty()) packed.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  packed.resize(divide_up(packed.size(), kAlignment) * kAlignment);
}

template <class Test>
void put_bits(std::size_t rows, const Test& is_set, std::string& packed) {
  std::vector<std::uint8_t> bits(divide_up(rows, 8));
  for (std::size_t row = 0; row < rows; ++row)
    bits[row / 8] |= static_cast<std::uint8_t>(is_set(row) ? 1 << row % 8 : 0);
  put_buffer<std::uint8_t>(bits, packed);
}

template <class T>
void put_parsed(const Column& column, std::optional<T> (*parse)(std::string_view), std::string& packed) {
  std::vector<T> values(column.present.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = parse(column.text(row)).value_or(0);
  put_buffer<T>(values, packed);
}

void put_values(ValueType type, const Column& column, std::string& packed) {
  if (column.type == Column::Type::kNumber) return put_buffer<double>(column.numbers, packed);
  if (column.type == Column::Type::kWhole) return put_buffer<std::int64_t>(column.wholes, packed);
  if (type == ValueType::kWhole) return put_parsed(column, parse_plain_whole, packed);
  if (type == ValueType::kUnsigned) return put_parsed(column, parse_plain_unsigned, packed);
  if (type == ValueType::kNumber) return put_parsed<double>(column, parse_number, packed);
  if (type == ValueType::kFlag)
    return put_bits(
        column.present.size(), [&](std::size_t row) { return column.text(row) == "true"; }, packed);
  put_buffer<std::int64_t>(column.offsets, packed);
  put_buffer<char>(column.bytes, packed);
}

// What a struct of Arrow's points to. A reader may move a child away and release it last, so each has its own.
template <class Struct>
struct Behind {
  static void release(Struct* released) {
    const std::unique_ptr<Behind> own(static_cast<Behind*>(released->private_data));
    for (Struct& child : own->children) {
      if (child.release != nullptr) child.release(&child);
    }
    released->release = nullptr;
  }

  static Behind& attach(Struct& owner, std::shared_ptr<const std::string> bytes, std::size_t children) {
    auto own = std::make_unique<Behind>(Behind{std::move(bytes), std::vector<Struct>(children)});
    for (Struct& child : own->children) own->pointers.push_back(&child);
    owner.n_children = static_cast<std::int64_t>(children);
    owner.children = own->pointers.data();
    owner.release = release;
    owner.private_data = own.get();
    return *own.release();
  }

  std::shared_ptr<const std::string> bytes;
  std::vector<Struct> children;
  std::vector<Struct*> pointers;
  std::array<const void*, 3> buffers{};
};

}  // namespace

std::vector<ArrowField> arrow_fields(const RowStream::Impl& rows) {
  const ValueType classes = type_of_classes(rows.labelling);
  std::vector<ArrowField> fields;
  for (const ColumnDefinition& column : rows.definitions) {
    ValueType type = column.type == Column::Type::kNumber ? ValueType::kNumber : ValueType::kWhole;
    if (column.type == Column::Type::kText) {
      type = column.holds == Holds::kId ? rows.id_type : (column.holds == Holds::kClass ? classes : ValueType::kText);
    }
    fields.push_back({column.name, type});
  }
  return fields;
}

void export_schema(const std::vector<ArrowField>& fields, ArrowSchema& schema) {
  constexpr std::int64_t kNullable = 2;
  schema = {.format = "+s", .name = ""};
  auto& table = Behind<ArrowSchema>::attach(schema, nullptr, fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const auto name = std::make_shared<const std::string>(fields[i].name);
    table.children[i] = {.format = format_of(fields[i].type), .name = name->c_str(), .flags = kNullable};
    Behind<ArrowSchema>::attach(table.children[i], name, 0);
  }
}

std::string pack_batch(const std::vector<ArrowField>& fields, const std::vector<Column>& columns) {
  const std::size_t rows = columns[0].present.size();
  std::string packed(bytes_of(std::uint64_t{rows}));
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Column& column = columns[i];
    packed.append(bytes_of(std::int64_t{std::ranges::count(column.present, 0)}));
    put_bits(
        rows, [&](std::size_t row) { return column.present[row] != 0; }, packed);
    put_values(fields[i].type, column, packed);
  }
  return packed;
}

void export_batch(const std::vector<ArrowField>& fields, std::string packed, ArrowArray& batch) {
  const auto bytes = std::make_shared<const std::string>(std::move(packed));
  std::string_view rest = *bytes;
  batch = {.length = take<std::int64_t>(rest), .n_buffers = 1};
  auto& table = Behind<ArrowArray>::attach(batch, nullptr, fields.size());
  batch.buffers = table.buffers.data();
  for (std::size_t i = 0; i < fields.size(); ++i) {
    ArrowArray& child = table.children[i];
    child = {.length = batch.length,
             .null_count = take<std::int64_t>(rest),
             .n_buffers = fields[i].type == ValueType::kText ? 3 : 2};
    child.buffers = Behind<ArrowArray>::attach(child, bytes, 0).buffers.data();
    for (const void*& buffer : std::span(child.buffers, child.n_buffers)) {
      const auto size = take<std::uint64_t>(rest);
      buffer = rest.data();
      rest.remove_prefix(divide_up(size, kAlignment) * kAlignment);
    }
  }
}

}  // namespace tvgraph::core
