#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "plugin/host/feature_rows.h"
#include "plugin/postgres/src/json_cell.h"
// Last.
#include "plugin/postgres/src/value_reader.h"

extern "C" {
#include <access/htup_details.h>
#include <catalog/pg_type.h>
#include <miscadmin.h>
#include <parser/parse_coerce.h>
#include <utils/array.h>
#include <utils/builtins.h>
#include <utils/date.h>
#include <utils/lsyscache.h>
#include <utils/syscache.h>
#include <utils/timestamp.h>
#include <utils/varbit.h>
}

namespace tvgraph::postgres {
namespace {

using Type = Column::Type;

// The types of other extensions have no fixed number.
bool is_named(Oid type, const char* name) {
  HeapTuple row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
  if (!HeapTupleIsValid(row)) return false;
  const bool same = strcmp(NameStr(reinterpret_cast<Form_pg_type>(GETSTRUCT(row))->typname), name) == 0;
  ReleaseSysCache(row);
  return same;
}

Type kind_of(Oid type) {
  if (type == BOOLOID) return Type::kBoolean;
  if (type == INT2OID || type == INT4OID || type == INT8OID) return Type::kWhole;
  if (type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID) return Type::kReal;
  return type == JSONOID || type == JSONBOID || is_named(type, "agtype") ? Type::kJson : Type::kOther;
}

// How to mend a column that is of no such use, or null.
const char* objection(const Column& column, Oid type, Use use) {
  const bool numbers = column.type == Type::kWhole || column.type == Type::kReal;
  switch (use) {
    case Use::kId:
      return column.list ? "An id is one value." : nullptr;
    case Use::kWeight:
      return !column.list && (numbers || column.type == Type::kJson)
                 ? nullptr
                 : "The third column of the edges is their weight, a number. Leave it out for weights of 1.";
    case Use::kLabel:
      return column.list && column.type == Type::kJson ? "A label is one value, or a list of them." : nullptr;
    case Use::kFeature:
      if (is_named(type, "sparsevec")) return "Cast it to vector.";
      return (column.list && column.type == Type::kJson) || type_is_rowtype(type) || type == BYTEAOID
                 ? "A feature is one value, or an array of numbers or of tags."
                 : nullptr;
  }
  return nullptr;
}

tvgraph_cell_type cell_type_of(Oid type) {
  switch (type) {
    case BOOLOID:
    case BITOID:
    case VARBITOID:
      return TVGRAPH_CELL_FLAG;
    case MONEYOID:
    case INTERVALOID:
      return TVGRAPH_CELL_NUMBER;
    case DATEOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      return TVGRAPH_CELL_TIME;
    case TIMEOID:
    case TIMETZOID:
      return TVGRAPH_CELL_CLOCK;
    default:
      if (kind_of(type) == Type::kWhole) return TVGRAPH_CELL_WHOLE;
      if (kind_of(type) == Type::kReal) return TVGRAPH_CELL_NUMBER;
      return type_is_enum(type) ? TVGRAPH_CELL_CATEGORY : TVGRAPH_CELL_TEXT;
  }
}

}  // namespace

bool ValueReader::can_be_feature(Oid type, Column& column) {
  return learn_type(type, Use::kFeature, column) == nullptr && column.type != Type::kJson;
}

const char* ValueReader::learn_type(Oid type, Use use, Column& column) {
  column_ = &column;
  use_ = use;
  type_ = getBaseType(type);
  const Oid element =
      use == Use::kFeature && !type_is_array(type_) && find_cast_to_array(type_) ? FLOAT4OID : get_element_type(type_);
  column.list = OidIsValid(element);
  if (column.list) type_ = getBaseType(element);
  column.type = kind_of(type_);
  const bool bits = type_ == BITOID || type_ == VARBITOID;
  column.cell_type = bits && column.list ? TVGRAPH_CELL_TEXT : cell_type_of(type_);
  reads_bits_ = bits && use == Use::kFeature && !std::exchange(column.list, true);
  return objection(column, type_, use);
}

void ValueReader::prepare(Oid type, Use use, Column& column) {
  if (const char* hint = learn_type(type, use, column)) {
    const std::string_view name = to_utf8(format_type_be(type));
    throw Error(sqlstate::kDatatypeMismatch,
                "the column " + in_quotes(column.name) + " has the type " + std::string(name), hint);
  }
  get_typlenbyvalalign(type_, &length_, &by_value_, &alignment_);
  Oid output = InvalidOid;
  bool varies = false;
  getTypeOutputInfo(type_, &output, &varies);
  fmgr_info(output, &output_);
}

// Only a cast that SQL would apply in an assignment, unasked.
bool ValueReader::find_cast_to_array(Oid type) {
  Oid cast = InvalidOid;
  if (find_coercion_pathway(FLOAT4ARRAYOID, type, COERCION_ASSIGNMENT, &cast) != COERCION_PATH_FUNC) return false;
  fmgr_info(cast, &to_array_);
  return true;
}

Cell ValueReader::read(Datum value, Batch& batch) {
  if (!reads_bits_) return column_->list ? read_list(value, batch) : read_single(value, batch);
  VarBit* bits = DatumGetVarBitP(value);
  const std::size_t first = batch.elements.size();
  for (int i = 0; i < VARBITLEN(bits); ++i)
    batch.elements.push_back(Batch::number(VARBITS(bits)[i / 8] >> (7 - i % 8) & 1, TVGRAPH_CELL_FLAG));
  return batch.list_from(first);
}

// The elements of a vector go by their places, so all must count from the same subscript.
void ValueReader::check_lower_bound(int bound) {
  if (use_ != Use::kFeature || column_->type == Type::kOther || lower_bound_.value_or(bound) == bound) {
    lower_bound_ = bound;
    return;
  }
  throw Error(sqlstate::kDataException,
              "the arrays in the column " + in_quotes(column_->name) + " have the lower bounds " +
                  std::to_string(lower_bound_.value_or(0)) + " and " + std::to_string(bound),
              "Give them all the same subscripts, as array_fill() does.");
}

Cell ValueReader::read_list(Datum value, Batch& batch) {
  // A cast may also take the target's modifier, and whether it is explicit.
  if (OidIsValid(to_array_.fn_oid)) value = FunctionCall3(&to_array_, value, Int32GetDatum(-1), BoolGetDatum(false));
  ArrayType* array = DatumGetArrayTypeP(value);
  if (ARR_NDIM(array) > 0) check_lower_bound(ARR_LBOUND(array)[0]);
  Datum* elements = nullptr;
  bool* nulls = nullptr;
  int count = 0;
  deconstruct_array(array, ARR_ELEMTYPE(array), length_, by_value_, alignment_, &elements, &nulls, &count);
  const std::size_t first = batch.elements.size();
  for (int i = 0; i < count; ++i) {
    CHECK_FOR_INTERRUPTS();
    batch.elements.push_back(nulls[i] ? Cell() : read_single(elements[i], batch));
  }
  return batch.list_from(first);
}

// An id or a label is the shortest text that reads back the same, whatever extra_float_digits says. A whole float is
// spelled as the integer is.
template <class Number>
Cell ValueReader::read_number(Number number, Batch& batch) const {
  constexpr bool kWhole = std::is_integral_v<Number>;
  const auto value = static_cast<double>(number);
  const Cell cell = Batch::number(value, kWhole ? TVGRAPH_CELL_WHOLE : TVGRAPH_CELL_NUMBER);
  if (use_ == Use::kWeight || (use_ == Use::kFeature && (!kWhole || std::abs(value) < 0x1p53))) return cell;
  if (std::isnan(value)) return {};
  std::array<char, 32> text;
  const bool whole = !kWhole && value == std::floor(value) && std::abs(value) < 0x1p63;
  const std::string_view spelled(text.data(),
                                 whole ? std::to_chars(text.begin(), text.end(), static_cast<int64>(value)).ptr
                                       : std::to_chars(text.begin(), text.end(), number).ptr);
  if (!kWhole && use_ == Use::kId && std::abs(value) >= std::ldexp(1, std::numeric_limits<Number>::digits))
    batch.rounded_id = spelled;
  Cell kept = batch.keep(spelled, cell.type);
  kept.number = value;
  return kept;
}

// Nothing for a type that is no amount, time or flag.
std::optional<Cell> ValueReader::read_quantity(Datum value) const {
  constexpr double kEpoch = (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * double{SECS_PER_DAY};
  const auto seconds = [](int64 microseconds) {
    const int64 whole = microseconds / USECS_PER_SEC;
    return static_cast<double>(whole) + static_cast<double>(microseconds % USECS_PER_SEC) / 1e6;
  };
  switch (type_) {
    case BOOLOID:
      return Batch::number(DatumGetBool(value) ? 1 : 0, TVGRAPH_CELL_FLAG);
    case MONEYOID:
      return Batch::number(
          DatumGetFloat8(DirectFunctionCall1(numeric_float8, DirectFunctionCall1(cash_numeric, value))));
    case NUMERICOID:
      return Batch::number(DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value)));
    case DATEOID:
      if (DATE_NOT_FINITE(DatumGetDateADT(value))) return Cell();
      return Batch::number(kEpoch + DatumGetDateADT(value) * double{SECS_PER_DAY}, TVGRAPH_CELL_TIME);
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      if (TIMESTAMP_NOT_FINITE(DatumGetTimestamp(value))) return Cell();
      return Batch::number(kEpoch + seconds(DatumGetTimestamp(value)), TVGRAPH_CELL_TIME);
    case TIMEOID:
      return Batch::number(seconds(DatumGetTimeADT(value)), TVGRAPH_CELL_CLOCK);
    case TIMETZOID: {
      const TimeTzADT& time = *DatumGetTimeTzADTP(value);
      return Batch::number(std::fmod(seconds(time.time) + time.zone + SECS_PER_DAY, SECS_PER_DAY), TVGRAPH_CELL_CLOCK);
    }
    case INTERVALOID: {
      const Interval& span = *DatumGetIntervalP(value);
      if (span.month == PG_INT32_MAX || span.month == PG_INT32_MIN) return Cell();  // infinity, from version 17
      return Batch::number(host::seconds_of_interval(span.month, span.day, static_cast<double>(span.time)));
    }
    default:
      return std::nullopt;
  }
}

std::string_view ValueReader::converted(std::string_view text) const {
  return use_ == Use::kFeature ? to_utf8(text) : to_utf8_exactly(text);
}

Cell ValueReader::read_single(Datum value, Batch& batch) {
  if (const std::optional<Cell> quantity = use_ == Use::kFeature ? read_quantity(value) : std::nullopt)
    return *quantity;
  switch (type_) {
    case BOOLOID:
      return batch.keep(DatumGetBool(value) ? "true" : "false");
    case INT2OID:
      return read_number(DatumGetInt16(value), batch);
    case INT4OID:
      return read_number(DatumGetInt32(value), batch);
    case INT8OID:
      return read_number(DatumGetInt64(value), batch);
    case FLOAT4OID:
      return read_number(DatumGetFloat4(value), batch);
    case FLOAT8OID:
      return read_number(DatumGetFloat8(value), batch);
    case TEXTOID:
    case VARCHAROID:
      return batch.keep(converted(text_of(value)));
    case BPCHAROID: {
      const std::string_view padded = converted(text_of(value));
      return batch.keep(padded.substr(0, padded.find_last_not_of(' ') + 1));
    }
    default:
      break;
  }
  const std::string_view text = converted(OutputFunctionCall(&output_, value));
  if (column_->type == Type::kJson) return json_cell(text, *column_, use_, batch);
  return type_ == NUMERICOID && use_ != Use::kWeight && text == "NaN"
             ? Cell()
             : batch.keep(text,
                          column_->cell_type == TVGRAPH_CELL_CATEGORY ? TVGRAPH_CELL_CATEGORY : TVGRAPH_CELL_TEXT);
}

}  // namespace tvgraph::postgres
