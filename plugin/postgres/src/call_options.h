#pragma once

#include <nlohmann/json_fwd.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace tvgraph::postgres {

// The argument "options" of a call. Any thread may read it. All of it throws Error for what is wrong.
class CallOptions {
 public:
  // `text` is JSON, and `offered` are the options that the call has.
  CallOptions(const std::string& text, std::vector<std::string> offered);

  // Whether the extension acts on an option itself. The library has most of these too, but for files, where here they
  // name the tables and columns of SQL.
  static bool is_own(const std::string& name);

  bool offers(const std::string& name) const;
  bool has(const std::string& name) const;
  const nlohmann::json& given() const { return *given_; }

  // One value, spelled as on the command line.
  std::optional<std::string> text(const std::string& name) const;
  bool is_on(const std::string& name) const { return text(name) == "true"; }
  // A list of values, or one alone. Empty if it is not given.
  std::vector<std::string> list(const std::string& name) const;

 private:
  std::shared_ptr<const nlohmann::json> given_;
  std::vector<std::string> offered_;
};

// The options that a call has when it does these operations on these kinds of input.
enum class Reads { kEdgeQuery, kLabels, kTables, kAppendedRows, kNodeList };
std::vector<std::string> options_of(std::initializer_list<std::string> operations, std::initializer_list<Reads> inputs);

// The same forms as CallOptions::list, for a value inside an option. `what` is for messages.
std::vector<std::string> list_of(const nlohmann::json& values, const std::string& what);

}  // namespace tvgraph::postgres
