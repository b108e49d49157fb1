#include "plugin/postgres/src/arguments.h"

extern "C" {
#include <catalog/pg_type.h>
#include <utils/array.h>
#include <utils/builtins.h>
}

namespace tvgraph::postgres {
namespace {

void require(FunctionCallInfo call, int position, const char* name) {
  if (call->args[position].isnull)
    throw Error(sqlstate::kNullValueNotAllowed, "the argument " + in_quotes(name) + " is NULL", "Give it a value.");
}

}  // namespace

std::optional<std::string> Arguments::query(int position) const {
  if (call_->args[position].isnull) return std::nullopt;
  return required_query(position, "");
}

std::string Arguments::required_query(int position, const char* name) const {
  require(call_, position, name);
  std::string_view sql;
  guard([&] { sql = text_of(call_->args[position].value); });
  return std::string(sql);
}

std::string Arguments::required_text(int position, const char* name) const {
  require(call_, position, name);
  std::string_view text;
  guard([&] { text = to_utf8(text_of(call_->args[position].value)); });
  return std::string(text);
}

std::string Arguments::required_name(int position, const char* name) const {
  require(call_, position, name);
  std::string_view text;
  guard([&] { text = to_utf8(NameStr(*DatumGetName(call_->args[position].value))); });
  return std::string(text);
}

std::optional<std::string> Arguments::text(int position) const {
  if (call_->args[position].isnull) return std::nullopt;
  return required_text(position, "");
}

std::optional<std::vector<std::string>> Arguments::texts(int position, const char* name) const {
  if (call_->args[position].isnull) return std::nullopt;
  std::vector<std::string> all;
  guard([&] {
    Datum* elements = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    deconstruct_array(DatumGetArrayTypeP(call_->args[position].value), TEXTOID, -1, false, TYPALIGN_INT, &elements,
                      &nulls, &count);
    for (int i = 0; i < count; ++i) {
      if (nulls[i])
        throw Error(sqlstate::kNullValueNotAllowed, "the argument " + in_quotes(name) + " holds a NULL",
                    "Leave it out.");
      all.emplace_back(to_utf8(text_of(elements[i])));
    }
  });
  return all;
}

Oid Arguments::required_table(int position, const char* name) const {
  require(call_, position, name);
  return DatumGetObjectId(call_->args[position].value);
}

std::string Arguments::json(int position) const {
  std::string_view json = "{}";
  if (!call_->args[position].isnull)
    guard([&] { json = to_utf8(DatumGetCString(DirectFunctionCall1(jsonb_out, call_->args[position].value))); });
  return std::string(json);
}

}  // namespace tvgraph::postgres
