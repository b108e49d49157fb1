#include "plugin/kuzu/src/values.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <limits>

#include "plugin/host/feature_rows.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::LogicalType;
using kuzu::common::LogicalTypeID;
using kuzu::common::LogicalTypeUtils;
using kuzu::common::PhysicalTypeID;
using kuzu::common::Value;
using kuzu::common::ValueVector;
using Type = host::TableColumn::Type;

__extension__ using Wide = __int128;

Wide unscaled(const Value& decimal) {
  switch (decimal.getDataType().getPhysicalType()) {
    case PhysicalTypeID::INT16:
      return decimal.val.int16Val;
    case PhysicalTypeID::INT32:
      return decimal.val.int32Val;
    case PhysicalTypeID::INT64:
      return decimal.val.int64Val;
    default:
      return Wide{decimal.val.int128Val.high} << 64 | decimal.val.int128Val.low;
  }
}

// Kuzu's own text for -0.05 is "0.-5".
std::string decimal_text(const Value& decimal) {
  const Wide number = unscaled(decimal);
  const std::size_t scale = kuzu::common::DecimalType::getScale(decimal.getDataType());
  std::string digits = fmt::format("{:0{}}", number < 0 ? -number : number, scale + 1);
  if (scale > 0) digits.insert(digits.size() - scale, ".");
  return number < 0 ? '-' + digits : digits;
}

template <class Real>
std::string unless_nan(Real number) {
  return std::isnan(number) ? "" : fmt::format("{}", number);
}

Type column_type(const LogicalType& type) {
  switch (type.getLogicalTypeID()) {
    case LogicalTypeID::BOOL:
      return Type::kFlag;
    case LogicalTypeID::FLOAT:
    case LogicalTypeID::DOUBLE:
    case LogicalTypeID::DECIMAL:
    case LogicalTypeID::INTERVAL:
    case LogicalTypeID::UINT64:  // these two may not fit a whole number
    case LogicalTypeID::INT128:
      return Type::kNumber;
    case LogicalTypeID::DATE:
    case LogicalTypeID::TIMESTAMP_SEC:
    case LogicalTypeID::TIMESTAMP_MS:
    case LogicalTypeID::TIMESTAMP:
    case LogicalTypeID::TIMESTAMP_TZ:
    case LogicalTypeID::TIMESTAMP_NS:
      return Type::kTime;
    default:
      return LogicalTypeUtils::isNumerical(type) ? Type::kWhole : Type::kText;
  }
}

}  // namespace

const LogicalType* element_type(const LogicalType& type) {
  if (type.getLogicalTypeID() == LogicalTypeID::LIST) return &kuzu::common::ListType::getChildType(type);
  if (type.getLogicalTypeID() == LogicalTypeID::ARRAY) return &kuzu::common::ArrayType::getChildType(type);
  return nullptr;
}

std::string text_of(const Value& value) {
  switch (value.getDataType().getLogicalTypeID()) {
    case LogicalTypeID::BOOL:
      return value.getValue<bool>() ? "true" : "false";
    case LogicalTypeID::FLOAT:
      return fmt::format("{}", value.getValue<float>());
    case LogicalTypeID::DOUBLE:
      return fmt::format("{}", value.getValue<double>());
    case LogicalTypeID::DECIMAL:
      return decimal_text(value);
    default:
      return value.toString();
  }
}

double number_at(const ValueVector& values, std::uint32_t position) {
  switch (values.dataType.getLogicalTypeID()) {
    case LogicalTypeID::DOUBLE:
      return values.getValue<double>(position);
    case LogicalTypeID::FLOAT:
      return values.getValue<float>(position);
    case LogicalTypeID::INT64:
      return static_cast<double>(values.getValue<std::int64_t>(position));
    case LogicalTypeID::INT32:
      return values.getValue<std::int32_t>(position);
    case LogicalTypeID::BOOL:
      return values.getValue<bool>(position) ? 1 : 0;
    default:
      const std::string spelled = text_of(*values.getAsValue(position));
      double number = std::numeric_limits<double>::quiet_NaN();
      std::from_chars(spelled.data(), spelled.data() + spelled.size(), number);
      return number;
  }
}

std::string text_at(const ValueVector& values, std::uint32_t position) {
  if (values.isNull(position)) return "";
  switch (values.dataType.getLogicalTypeID()) {
    case LogicalTypeID::DOUBLE:
      return unless_nan(values.getValue<double>(position));
    case LogicalTypeID::FLOAT:
      return unless_nan(values.getValue<float>(position));
    case LogicalTypeID::STRING:
      return values.getValue<kuzu::common::ku_string_t>(position).getAsString();
    default:
      return text_of(*values.getAsValue(position));
  }
}

host::TableColumn column_for(std::string name, const LogicalType& type) {
  const LogicalType* element = element_type(type);
  return {std::move(name), column_type(element != nullptr ? *element : type), element != nullptr};
}

bool may_be_time(const LogicalType& type) {
  return column_type(type) == Type::kTime || LogicalTypeUtils::isNumerical(type);
}

double quantity_at(const ValueVector& values, std::uint32_t position) {
  const auto ticks = [&] { return static_cast<double>(values.getValue<std::int64_t>(position)); };
  switch (values.dataType.getLogicalTypeID()) {
    case LogicalTypeID::DATE:
      return 86400.0 * values.getValue<std::int32_t>(position);
    case LogicalTypeID::TIMESTAMP_SEC:
      return ticks();
    case LogicalTypeID::TIMESTAMP_MS:
      return ticks() / 1e3;
    case LogicalTypeID::TIMESTAMP:
    case LogicalTypeID::TIMESTAMP_TZ:
      return ticks() / 1e6;
    case LogicalTypeID::TIMESTAMP_NS:
      return ticks() / 1e9;
    case LogicalTypeID::INTERVAL: {
      const auto span = values.getValue<kuzu::common::interval_t>(position);
      return host::seconds_of_interval(span.months, span.days, static_cast<double>(span.micros));
    }
    default:
      return number_at(values, position);
  }
}

bool is_void(const ValueVector& values, std::uint32_t position) {
  if (element_type(values.dataType) != nullptr) return values.getValue<kuzu::common::list_entry_t>(position).size == 0;
  return column_type(values.dataType) == Type::kText ? text_at(values, position).empty()
                                                     : std::isnan(quantity_at(values, position));
}

std::size_t add_value(const ValueVector& values, std::uint32_t position, Type type, host::ColumnValues& column) {
  std::size_t bytes = sizeof(double);
  if (values.isNull(position)) {
    column.add_null();
  } else if (element_type(values.dataType) != nullptr) {
    const auto list = values.getValue<kuzu::common::list_entry_t>(position);
    const ValueVector& elements = *kuzu::common::ListVector::getDataVector(&values);
    for (std::uint32_t i = 0; i < list.size; ++i)
      bytes += add_value(elements, static_cast<std::uint32_t>(list.offset + i), type, column.items());
    column.end_list();
  } else if (type == Type::kText || type == Type::kCategory) {
    const std::string spelled = text_at(values, position);
    column.add_text(spelled);
    bytes += spelled.size();
  } else if (type == Type::kWhole && values.dataType.getPhysicalType() == PhysicalTypeID::INT64) {
    column.add_whole(values.getValue<std::int64_t>(position));
  } else {
    column.add_number(quantity_at(values, position));
  }
  return bytes;
}

std::vector<std::string> texts_at(const ValueVector& lists, std::uint32_t position) {
  const auto list = lists.getValue<kuzu::common::list_entry_t>(position);
  const ValueVector& elements = *kuzu::common::ListVector::getDataVector(&lists);
  std::vector<std::string> texts;
  texts.reserve(list.size);
  for (std::uint32_t i = 0; i < list.size; ++i)
    texts.push_back(text_at(elements, static_cast<std::uint32_t>(list.offset + i)));
  return texts;
}

}  // namespace tvgraph::cypher
