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
  std::optional<std::vector<std::string>> texts(int position, const char* name) const;
  // "{}" for NULL.
  std::string options(int position) const;

 private:
  FunctionCallInfo call_;
};

}  // namespace tvgraph::postgres
