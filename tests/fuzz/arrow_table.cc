#include "tests/fuzz/arrow_table.h"

#include <array>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "storage/base/bytes.h"

namespace tvgraph::testing {
namespace {

// Formats, and the bytes of a value.
constexpr std::array<std::pair<const char*, std::int64_t>, 27> kFixedWidths = {{
    {"c", 1},   {"C", 1},       {"s", 2},        {"S", 2},           {"i", 4},   {"I", 4},        {"l", 8},
    {"L", 8},   {"e", 2},       {"f", 4},        {"g", 8},           {"tdD", 4}, {"tdm", 8},      {"tts", 4},
    {"ttn", 8}, {"tDu", 8},     {"tss:", 8},     {"tsn:UTC", 8},     {"w:3", 3}, {"d:38,10", 16}, {"d:9,-4", 16},
    {"tiM", 4}, {"tsm:CET", 8}, {"d:9,2,32", 4}, {"d:76,2,256", 32}, {"tiD", 8}, {"tin", 16},
}};
constexpr std::array kNames = {"source", "target", "weight", "node", "label", "id", "__index_level_0__", "", "x", "y"};

class Table {
 public:
  explicit Table(std::string_view input) : input_(input) {
    root_.array.length = below(12);
    root_.array.offset = below(3);
    root_.buffers = {nullptr};
    for (std::int64_t left = 1 + below(4); left > 0; --left) root_.adopt(column(root_.slots(), 0));
    root_.finish("+s");
  }

  const ArrowSchema& schema() const { return root_.schema; }
  ArrowArray next_batch() { return std::exchange(root_.array, {}); }

 private:
  struct Column {
    ArrowSchema schema{};
    ArrowArray array{};
    std::vector<const void*> buffers;
    std::vector<ArrowSchema*> schemas;
    std::vector<ArrowArray*> arrays;

    std::int64_t slots() const { return array.offset + array.length; }
    void adopt(Column& child) {
      schemas.push_back(&child.schema);
      arrays.push_back(&child.array);
    }
    void finish(const char* format) {
      schema.format = format;
      schema.n_children = array.n_children = std::ssize(schemas);
      schema.children = schemas.data();
      schema.release = [](ArrowSchema* self) { self->release = nullptr; };
      array.children = arrays.data();
      array.n_buffers = std::ssize(buffers);
      array.buffers = buffers.data();
      array.release = [](ArrowArray* self) { self->release = nullptr; };
    }
  };

  // Zeros follow the input's end.
  std::string take(std::int64_t count) {
    std::string bytes(input_.substr(0, count));
    input_.remove_prefix(bytes.size());
    bytes.resize(count);
    return bytes;
  }
  std::int64_t below(std::int64_t bound) { return (take(1)[0] & 0xFF) % bound; }
  void add_buffer(Column& to, std::string_view bytes) {
    to.buffers.push_back(memory_.emplace_back(bytes.begin(), bytes.end()).data());
  }
  static std::string_view whole(const std::int64_t& value, bool large) {
    return bytes_of(value).substr(0, large ? 8 : 4);
  }

  // Returns the last.
  std::int64_t add_offsets(Column& to, bool large) {
    std::int64_t end = below(2);
    std::string offsets(whole(end, large));
    for (std::int64_t i = 0; i < to.slots(); ++i) offsets += whole(end += below(6), large);
    add_buffer(to, offsets);
    return end;
  }

  void add_text_views(Column& to) {
    constexpr std::int64_t kLongestInside = 12;
    std::string views;
    std::string data;
    for (std::int64_t i = 0; i < to.slots(); ++i) {
      const std::string text = take(below(20));
      std::string view(whole(std::ssize(text), false));
      if (std::ssize(text) <= kLongestInside) {
        view += text;
      } else {
        view.append(text, 0, 4).append(whole(0, false)).append(whole(std::ssize(data), false));
        data += text;
      }
      view.resize(16);
      views += view;
    }
    add_buffer(to, views);
    add_buffer(to, data);
    add_buffer(to, whole(std::ssize(data), true));
  }

  const char* add_flat_values(Column& to) {
    const bool other = below(2) != 0;
    switch (below(6)) {
      case 0:
        add_buffer(to, take((to.slots() + 7) / 8));
        return "b";
      case 1:
        add_buffer(to, take(add_offsets(to, other)));
        return other ? "Z" : "u";
      case 2:
        add_text_views(to);
        return other ? "vz" : "vu";
      default:
        const auto& [format, width] = kFixedWidths.at(below(kFixedWidths.size()));
        add_buffer(to, take(to.slots() * width));
        return format;
    }
  }

  const char* add_nested_values(Column& to, int depth) {
    constexpr std::int64_t kItems = 4;
    const bool large = below(2) != 0;
    std::string first;
    std::string second;
    switch (below(4)) {
      case 0:
        to.adopt(column(add_offsets(to, large), depth + 1));
        return large ? "+L" : "+l";
      case 1:
        to.adopt(column(2 * to.slots(), depth + 1));
        return "+w:2";
      case 2:
        for (std::int64_t i = 0; i < to.slots(); ++i) {
          const std::int64_t begin = below(kItems);
          first += whole(begin, large);
          second += whole(below(kItems - begin + 1), large);
        }
        add_buffer(to, first);
        add_buffer(to, second);
        to.adopt(column(kItems, depth + 1));
        return large ? "+vL" : "+vl";
      default:
        for (std::int64_t i = 0; i < to.slots(); ++i) first += whole(below(kItems), large);
        add_buffer(to, first);
        Column& values = column(kItems, depth + 1);
        to.schema.dictionary = &values.schema;
        to.array.dictionary = &values.array;
        return large ? "l" : "I";
    }
  }

  Column& column(std::int64_t length, int depth) {
    Column& made = columns_.emplace_back();
    made.schema.name = kNames.at(below(kNames.size()));
    made.array.length = length;
    made.array.offset = below(3);
    made.array.null_count = below(4) == 3 ? -1 : 0;  // -1 is for a count that is not known
    made.array.null_count != 0 ? add_buffer(made, take((made.slots() + 7) / 8)) : made.buffers.push_back(nullptr);
    made.finish(depth < 2 && below(4) == 3 ? add_nested_values(made, depth) : add_flat_values(made));
    return made;
  }

  std::string_view input_;
  Column root_;
  std::deque<Column> columns_;
  std::deque<std::vector<char>> memory_;
};

Table& table_of(const ArrowArrayStream* stream) { return *static_cast<Table*>(stream->private_data); }

}  // namespace

ArrowArrayStream arrow_table(std::string_view input) {
  return {.get_schema =
              [](ArrowArrayStream* self, ArrowSchema* out) {
                *out = table_of(self).schema();
                return 0;
              },
          .get_next =
              [](ArrowArrayStream* self, ArrowArray* out) {
                *out = table_of(self).next_batch();
                return 0;
              },
          .get_last_error = [](ArrowArrayStream* /*self*/) -> const char* { return nullptr; },
          .release =
              [](ArrowArrayStream* self) {
                delete &table_of(self);
                self->release = nullptr;
              },
          .private_data = new Table(input)};
}

}  // namespace tvgraph::testing
