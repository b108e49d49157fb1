// JSON Lines: an object on each line, as `query --format jsonl` and pandas write them. Read for labels only.
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/column_names.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/table/tables.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// Takes two members of an object as text. A number keeps its spelling, so that a long id stays whole.
class MemberPicker final : public nlohmann::json::json_sax_t {
 public:
  MemberPicker(std::string_view node_key, std::string_view label_key) : node_key_(node_key), label_key_(label_key) {}

  bool null() override { return take(""); }
  bool boolean(bool value) override { return take(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return take(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) override { return take(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) override { return take(text); }
  bool string(std::string& text) override { return take(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return ++depth_ <= kDeepestNesting; }
  bool start_array(std::size_t size) override {
    in_list_ = depth_ == 1 && is_label();
    if (in_list_) label = "";
    return start_object(size) && depth_ > 1;
  }
  bool end_object() override { return depth_-- > 0; }
  bool end_array() override {
    if (in_list_ && label == "") label = "[]";
    in_list_ = false;
    return depth_-- > 0;
  }
  bool key(std::string& name) override {
    key_ = name;
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

  std::optional<std::string> node;
  std::optional<std::string> label;

 private:
  // Unless the user names them, "node" and "label" are surest, and then the other usual names.
  bool is_node() const {
    return node_key_.empty() ? key_ == "node" || (!node && names_role(key_, Role::kNode)) : key_ == node_key_;
  }
  bool is_label() const {
    return label_key_.empty()
               ? key_ == "label" || (!label && is_one_of(simplified(key_), "label labels class category target"))
               : key_ == label_key_;
  }

  bool take(std::string_view text) {
    if (in_list_ && depth_ == 2 && label && !text.empty()) label->append(label->empty() ? "" : "|").append(text);
    if (depth_ == 1 && is_node()) node = text;
    if (depth_ == 1 && is_label()) label = text;
    return true;
  }

  std::string_view node_key_;
  std::string_view label_key_;
  std::string key_;
  std::size_t depth_ = 0;
  bool in_list_ = false;  // of the node's labels, which are joined by bars
};

void read_object(std::string_view text, std::uint64_t line, const LabelFileOptions& options, const LabelSink& sink) {
  const std::string node_key = options.node_column.empty() ? "node" : options.node_column;
  const std::string label_key = options.label_column.empty() ? "label" : options.label_column;
  MemberPicker picker(options.node_column, options.label_column);
  if (!nlohmann::json::sax_parse(text, &picker)) {
    throw BadLine(
        fmt::format("the line {} is not one JSON object", quote(text)),
        {"write an object a line, or a CSV file", phrase("if it is a graph, use {}", option("label_attribute"))});
  }
  if (!picker.node)
    throw BadLine(fmt::format("the object has no value {}", quote(node_key)),
                  {phrase("name the node's with {}", option("node_column")),
                   phrase("if it is a graph, use {}", option("label_attribute"))});
  if (!picker.label)
    throw BadLine(fmt::format("the object has no value {}", quote(label_key)),
                  {phrase("name the label's with {}", option("label_column"))});
  sink({checked_id(*picker.node, "the node"), *picker.label, line});
}

}  // namespace

void read_json_labels(Stream& stream, const LabelFileOptions& options, Reading& reading, const LabelSink& sink) {
  BadLines bad(stream.name(), reading);
  Chunker chunker(stream, 1, std::nullopt);
  for (Chunk chunk; chunker.next(chunk);) {
    std::string_view rest = chunk.text();
    for (std::uint64_t line = chunk.first_line(); !rest.empty(); ++line) {
      try {
        if (const std::string_view text = trim(take_line(rest)); !text.empty()) read_object(text, line, options, sink);
      } catch (const BadLine& fault) {
        bad.add(line, fault.message());
      }
    }
  }
  bad.report();
}

}  // namespace tvgraph::formats
