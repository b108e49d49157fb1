#include <array>
#include <charconv>
#include <cmath>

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
#include <utils/json.h>
#include <utils/lsyscache.h>
#include <utils/syscache.h>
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
      return (column.list && !numbers) || type_is_rowtype(type) || type == BYTEAOID
                 ? "A feature is one value, or an array of numbers."
                 : nullptr;
  }
  return nullptr;
}

}  // namespace

void ValueReader::prepare(Oid type, Use use, Column& column) {
  column_ = &column;
  use_ = use;
  type_ = getBaseType(type);
  const Oid element =
      use == Use::kFeature && !type_is_array(type_) && find_cast_to_array(type_) ? FLOAT4OID : get_element_type(type_);
  column.list = OidIsValid(element);
  if (column.list) type_ = getBaseType(element);
  column.type = kind_of(type_);
  if (const char* hint = objection(column, type_, use)) {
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
  return column_->list ? read_list(value, batch) : read_single(value, batch);
}

Cell ValueReader::read_list(Datum value, Batch& batch) {
  // A cast may also take the target's modifier, and whether it is explicit.
  if (OidIsValid(to_array_.fn_oid)) value = FunctionCall3(&to_array_, value, Int32GetDatum(-1), BoolGetDatum(false));
  ArrayType* array = DatumGetArrayTypeP(value);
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

// The shortest text that reads back the same, whatever extra_float_digits says.
template <class Number>
Cell ValueReader::read_number(Number number, Batch& batch) const {
  if (use_ == Use::kWeight) return Batch::number(static_cast<double>(number));
  if (std::isnan(number)) return {};
  std::array<char, 32> text;
  return batch.keep({text.data(), std::to_chars(text.begin(), text.end(), number).ptr});
}

Cell ValueReader::read_single(Datum value, Batch& batch) {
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
      return batch.keep(to_utf8(text_of(value)));
    case BPCHAROID: {
      const std::string_view padded = to_utf8(text_of(value));
      return batch.keep(padded.substr(0, padded.find_last_not_of(' ') + 1));
    }
    case DATEOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      // ISO 8601, whatever DateStyle says.
      if (use_ == Use::kFeature) return batch.keep(JsonEncodeDateTime(nullptr, value, type_, nullptr));
      break;
    default:
      break;
  }
  const std::string_view text = to_utf8(OutputFunctionCall(&output_, value));
  if (column_->type == Type::kJson) return json_cell(text, *column_, use_, batch);
  return type_ == NUMERICOID && use_ != Use::kWeight && text == "NaN" ? Cell() : batch.keep(text);
}

}  // namespace tvgraph::postgres
