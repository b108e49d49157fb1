#include "plugin/postgres/src/json_cell.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

// Keeps each number as it is written, since an id or a class may have more digits than a double.
class CellReader : public json::json_sax_t {
 public:
  CellReader(Use use, Batch& batch) : use_(use), batch_(batch) {}

  bool null() override { return add({}); }
  bool boolean(bool value) override { return add_value(value ? 1 : 0, TVGRAPH_CELL_FLAG, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return add_value(static_cast<double>(value), TVGRAPH_CELL_WHOLE, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add_value(static_cast<double>(value), TVGRAPH_CELL_WHOLE, std::to_string(value));
  }
  bool number_float(number_float_t value, const string_t& written) override {
    return add_value(value, TVGRAPH_CELL_NUMBER, written);
  }
  bool string(string_t& value) override { return add(batch_.keep(value)); }
  bool start_array(std::size_t /*size*/) override {
    return (use_ == Use::kLabel || use_ == Use::kFeature) && !std::exchange(in_list_, true);
  }
  bool end_array() override {
    cell = batch_.list_from(first_);
    return true;
  }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return false; }
  bool key(string_t& /*value*/) override { return false; }
  bool end_object() override { return false; }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/, const json::exception& /*error*/) override {
    return false;
  }

  Cell cell;

 private:
  bool add(const Cell& value) {
    (in_list_ ? batch_.elements.emplace_back() : cell) = value;
    return true;
  }
  bool add_value(double number, tvgraph_cell_type type, std::string_view written) {
    Cell value = batch_.keep(written, type);
    value.number = number;
    return add(value);
  }

  Use use_;
  Batch& batch_;
  std::size_t first_ = batch_.elements.size();
  bool in_list_ = false;
};

// agtype is JSON, but that outside its strings it may have NaN and the mark ::numeric.
std::string plain_json(std::string_view agtype) {
  constexpr std::string_view kMark = "::numeric";
  constexpr std::string_view kNan = "NaN";
  std::string plain;
  for (bool in_string = false; !agtype.empty();) {
    std::size_t taken = in_string && agtype[0] == '\\' ? 2 : 1;
    if (!in_string && agtype.starts_with(kMark)) {
      taken = kMark.size();
    } else if (!in_string && agtype.starts_with(kNan)) {
      taken = kNan.size();
      plain += "null";
    } else {
      in_string = in_string != (agtype[0] == '"');
      plain += agtype.substr(0, taken);
    }
    agtype.remove_prefix(std::min(taken, agtype.size()));
  }
  return plain;
}

}  // namespace

std::string spelled(double number) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), number).ptr};
}

std::string json_string(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string string = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
      string += {'\\', 'u', '0', '0', kDigits[c >> 4], kDigits[c & 15]};
    } else {
      string += c;
    }
  }
  return string + '"';
}

Cell json_cell(std::string_view text, const Column& column, Use use, Batch& batch) {
  CellReader reader(use, batch);
  if (json::sax_parse(plain_json(text), &reader)) return reader.cell;
  constexpr std::size_t kMostShown = 60;
  const char* const wanted = use == Use::kFeature ? "A feature is one value, or a list of numbers or of tags."
                             : use == Use::kLabel ? "A label is one value, or a list of them."
                                                  : "An id or a weight is one value.";
  throw Error(sqlstate::kDataException,
              "the column " + in_quotes(column.name) + " holds " + std::string(text.substr(0, kMostShown)) +
                  (text.size() > kMostShown ? "..." : ""),
              wanted);
}

}  // namespace tvgraph::postgres
