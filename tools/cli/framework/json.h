#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tvgraph::cli {

// A JSON value, already spelled. It keeps the JSON library's large header out of the commands.
class Json {
 public:
  struct Member;

  Json(bool value);
  Json(std::uint64_t value);
  Json(std::optional<double> value);  // null when absent
  Json(double value) : Json(std::optional(value)) {}
  Json(const std::string& value);
  Json(const char*) = delete;

  static Json object(const std::vector<Member>& members);
  static Json array(const std::vector<Json>& elements);
  template <class Range>
  static Json array_of(const Range& range) {
    return array(std::vector<Json>(range.begin(), range.end()));
  }
  static Json parse(std::string_view text);

  // An object with the members of both.
  Json merged(const Json& other) const;
  bool has(const std::string& key) const;
  // An object's member as plain text: a string without its quotes.
  std::string member(const std::string& key) const;
  const std::string& text() const { return text_; }

 private:
  Json() = default;

  std::string text_;
};

struct Json::Member {
  std::string key;
  Json value;
};

}  // namespace tvgraph::cli
