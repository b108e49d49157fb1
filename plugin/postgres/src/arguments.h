#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugin/postgres/src/backend.h"

namespace tvgraph::postgres {

// The arguments of an SQL function, by position. Absent means NULL.
class Arguments {
 public:
  explicit Arguments(FunctionCallInfo call) : call_(call) {}

  // In the database's encoding.
  std::optional<std::string> query(int position) const;
  std::string required_query(int position, const char* name) const;

  // The rest are UTF-8.
  std::string required_text(int position, const char* name) const;
  // Of the type name.
  std::string required_name(int position, const char* name) const;
  std::optional<std::string> text(int position) const;
  std::optional<std::vector<std::string>> texts(int position, const char* name) const;
  // Of a jsonb; "{}" for NULL.
  std::string json(int position) const;

  Oid required_table(int position, const char* name) const;

 private:
  FunctionCallInfo call_;
};

}  // namespace tvgraph::postgres
