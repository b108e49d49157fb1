#pragma once

#include <function/table/bind_input.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "plugin/kuzu/src/handles.h"

namespace tvgraph::cypher {

// Throws Kuzu's error for a call that is wrong before it runs.
[[noreturn]] void refuse(const std::string& message);

// A call's arguments, as text. Those in `named` become the library's options, so a function first takes out its own.
struct Arguments {
  // Refuses a name that is not in `accepted`.
  Arguments(const kuzu::function::TableFuncBindInput& input, const std::vector<std::string>& accepted);

  std::optional<std::string> take(const std::string& name);
  // Whether it was given, though maybe as a $parameter that has no value yet.
  bool has(const std::string& name) const {
    return named.contains(name) || lists.contains(name) || unbound.contains(name);
  }
  // Empty if it was not given.
  std::vector<std::string> list(const std::string& name) const;
  // Kuzu binds a prepared statement once without its parameters, and again with them before it runs.
  void require_bound() const;
  // The store at `path`, or a temporary one, with the options set and checked. Touches no file. It and its rows must
  // not outlive this.
  StorePtr open(const std::optional<std::string>& path) const;

  std::vector<std::string> offered;  // the options that the call has
  std::vector<std::string> positional;
  std::map<std::string, std::string> named;
  std::map<std::string, double> class_shares;
  std::map<std::string, std::vector<std::string>> lists;  // of the names of properties
  std::map<std::string, std::string> unbound;             // to the parameter's name
};

}  // namespace tvgraph::cypher
