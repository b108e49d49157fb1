#include "plugin/postgres/src/result_set.h"

extern "C" {
#include <catalog/pg_type.h>
#include <funcapi.h>
#include <miscadmin.h>
#include <utils/builtins.h>
#include <utils/memutils.h>
#include <utils/tuplestore.h>
}

namespace tvgraph::postgres {
namespace {

using Type = Column::Type;

Type type_of(Oid type) {
  if (type == INT8OID) return Type::kWhole;
  if (type == FLOAT8OID) return Type::kReal;
  if (type == JSONBOID) return Type::kJson;
  if (type == TEXTOID) return Type::kOther;
  throw Error(sqlstate::kInternalError, "the function is declared with a column that the library cannot fill",
              "Create the extension anew.");
}

Datum datum_of(const Batch& batch, const Cell& cell, Type type) {
  if (type == Type::kWhole) return Int64GetDatum(static_cast<int64>(cell.number));
  if (type == Type::kReal) return Float8GetDatum(cell.number);
  if (type == Type::kJson) return jsonb_of(batch.text(cell));
  const std::string_view text = from_utf8(batch.text(cell));
  return PointerGetDatum(cstring_to_text_with_len(text.data(), static_cast<int>(text.size())));
}

}  // namespace

ResultSet::ResultSet(FunctionCallInfo call) : set_(reinterpret_cast<ReturnSetInfo*>(call->resultinfo)) {
  guard([&] {
    InitMaterializedSRF(call, 0);
    scratch_ = AllocSetContextCreate(CurrentMemoryContext, "tvgraph rows", ALLOCSET_DEFAULT_SIZES);
  });
  for (int i = 0; i < set_->setDesc->natts; ++i) {
    const FormData_pg_attribute* attribute = TupleDescAttr(set_->setDesc, i);
    columns.push_back({NameStr(attribute->attname), type_of(attribute->atttypid)});
  }
}

void ResultSet::append(const Batch& batch) {
  guard([&] {
    MemoryContext outer = MemoryContextSwitchTo(scratch_);
    auto* values = static_cast<Datum*>(palloc(columns.size() * sizeof(Datum)));
    auto* nulls = static_cast<bool*>(palloc(columns.size() * sizeof(bool)));
    for (std::size_t first = 0; first < batch.cells.size(); first += columns.size()) {
      CHECK_FOR_INTERRUPTS();
      for (std::size_t i = 0; i < columns.size(); ++i) {
        const Cell& cell = batch.cells[first + i];
        nulls[i] = cell.kind == Cell::Kind::kNull;
        values[i] = nulls[i] ? 0 : datum_of(batch, cell, columns[i].type);
      }
      tuplestore_putvalues(set_->setResult, set_->setDesc, values, nulls);
    }
    MemoryContextSwitchTo(outer);
    MemoryContextReset(scratch_);
  });
}

Datum jsonb_of(std::string_view json) {
  const std::string_view text = from_utf8(json);
  return DirectFunctionCall1(jsonb_in, CStringGetDatum(pnstrdup(text.data(), text.size())));
}

}  // namespace tvgraph::postgres
