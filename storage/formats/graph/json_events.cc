#include "storage/formats/graph/json_events.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "storage/formats/graph/scanner.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Type = JsonHandler::Type;

// The characters, as the parser is to see them. It keeps all those of a token, so they are counted.
struct Characters {
  explicit Characters(Stream& stream) : scanner(stream) {}

  bool ended() { return pending.empty() && scanner.peek() == Scanner::kEnd; }
  char peek() {
    if (pending.empty() && !in_string && scanner.take_if("NaN")) pending = "null";
    return pending.empty() ? static_cast<char>(scanner.peek()) : pending[0];
  }
  void advance() {
    if (++in_token > kLongestLine) scanner.fail("a value is longer than the limit of 1 MiB; is a quote left open?");
    if (!pending.empty()) return pending.remove_prefix(1);
    const char c = scanner.take();
    if (c == '\0') scanner.fail("holds binary data");  // which the parser would take for the end
    if (c == '"' && !escaped) in_string = !in_string;
    escaped = in_string && c == '\\' && !escaped;
  }

  Scanner scanner;
  std::string_view pending;
  std::size_t in_token = 0;
  bool in_string = false;
  bool escaped = false;
};

struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const { return characters->peek(); }
  Cursor& operator++() {
    characters->advance();
    return *this;
  }
  bool operator==(const Cursor& /*end*/) const { return characters->ended(); }

  Characters* characters;
};

class Relay final : public nlohmann::json::json_sax_t {
 public:
  Relay(Characters& characters, JsonHandler& handler) : characters_(characters), handler_(handler) {}

  bool null() override { return pass(Type::kNull); }
  bool boolean(bool value) override { return pass(Type::kText, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return pass(Type::kNumber, std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) override { return pass(Type::kNumber, std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) override {
    std::string spelled = text;
    std::replace(spelled.begin(), spelled.end(), ',', '.');  // the parser puts in the locale's decimal mark
    return pass(Type::kNumber, spelled);
  }
  bool string(std::string& text) override { return pass(Type::kText, text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Type::kObject); }
  bool start_array(std::size_t /*size*/) override { return open(Type::kArray); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(std::string& name) override {
    key_ = name;
    characters_.in_token = 0;
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    throw BadLine(characters_.ended() ? "the JSON ends too soon, or with a mistake; is the file whole?"
                                      : "bad JSON; mend it, or export it again");
  }

 private:
  bool pass(Type type, std::string_view text = {}) {
    handler_.value(key_, type, text, characters_.scanner.line());
    key_.clear();
    // The parser keeps what it has read since the last string or number.
    if (type == Type::kNumber || type == Type::kText) characters_.in_token = 0;
    return true;
  }
  bool open(Type type) {
    if (++depth_ > kDeepestNesting) throw BadLine("values are nested deeper than the limit of 256");
    return pass(type);
  }
  bool close() {
    --depth_;
    handler_.end();
    return true;
  }

  Characters& characters_;
  JsonHandler& handler_;
  std::string key_;
  std::size_t depth_ = 0;
};

}  // namespace

void read_json(Stream& stream, JsonHandler& handler) {
  Characters characters(stream);
  Relay relay(characters, handler);
  try {
    do {
      nlohmann::json::sax_parse(Cursor{&characters}, Cursor{&characters}, &relay, nlohmann::json::input_format_t::json,
                                /*strict=*/false);
      characters.scanner.skip_space();
    } while (!characters.ended());
  } catch (const BadLine& fault) {
    characters.scanner.fail(fault.message().fault, fault.message().remedies);
  }
}

}  // namespace tvgraph::formats
