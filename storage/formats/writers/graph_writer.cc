#include "storage/formats/writers/graph_writer.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <string>
#include <utility>

#include "storage/base/context.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph {
namespace {

using namespace formats;

class BufferedWriter : public GraphWriter {
 public:
  BufferedWriter(Options options, Output output) : options_(options), output_(std::move(output)) {}

 protected:
  const Options& options() const { return options_; }
  void put(std::string_view text) { buffer_ += text; }
  void put(char c) { buffer_ += c; }
  void put(float number) {
    std::array<char, 32> digits = {};
    buffer_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr - digits.data());
  }
  void flush_if_full() {
    if (buffer_.size() >= 64 * kKiB) flush();
  }
  void flush() {
    output_(buffer_);
    buffer_.clear();
  }

  [[noreturn]] static void fail_to_write(std::string_view text, std::string_view format) {
    throw InputError(fmt::format("{} cannot be written in {}", quote(text), format),
                     {phrase("use {}, which can hold any text", option("export_format", "tsv"))});
  }

 private:
  Options options_;
  Output output_;
  std::string buffer_;
};

class GraphmlWriter final : public BufferedWriter {
 public:
  GraphmlWriter(Options options, Output output) : BufferedWriter(options, std::move(output)) {
    put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
    if (options.labelled) {
      declare("label", "node", options.numeric_labels ? "double" : "string");
      declare("confidence", "node", "double");
      declare("status", "node", "string");
    }
    if (options.weighted) declare("weight", "edge", "double");
    put("<graph edgedefault=\"undirected\">\n");
  }

  void node(std::string_view id, const NodeResult& result) override {
    put("<node id=\"");
    put_text(id);
    put("\">");
    if (!result.label.empty()) put_data("label", result.label);
    if (result.confidence) put_data("confidence", *result.confidence);
    if (!result.status.empty()) put_data("status", result.status);
    put("</node>\n");
    flush_if_full();
  }

  void edge(std::string_view source, std::string_view target, float weight) override {
    put("<edge source=\"");
    put_text(source);
    put("\" target=\"");
    put_text(target);
    put(options().weighted ? "\">" : "\"/>\n");
    if (options().weighted) {
      put_data("weight", weight);
      put("</edge>\n");
    }
    flush_if_full();
  }

  void finish() override {
    put("</graph>\n</graphml>\n");
    flush();
  }

 private:
  void declare(std::string_view name, std::string_view owner, std::string_view type) {
    put(fmt::format("<key id=\"{0}\" for=\"{1}\" attr.name=\"{0}\" attr.type=\"{2}\"/>\n", name, owner, type));
  }

  template <class Value>
  void put_data(std::string_view key, Value value) {
    put("<data key=\"");
    put(key);
    put("\">");
    if constexpr (std::is_same_v<Value, float>) {
      put(value);
    } else {
      put_text(value);
    }
    put("</data>");
  }

  // A parser turns a tab or a line end in an attribute into a space, unless it is written by its code.
  void put_text(std::string_view text) {
    if (ascii_prefix(text) < text.size() &&
        (utf8_prefix(text) < text.size() || contains(text, "\xEF\xBF\xBE") || contains(text, "\xEF\xBF\xBF"))) {
      fail_to_write(text, "XML");
    }
    for (const char c : text) {
      if (c == '&' || c == '<' || c == '>' || c == '"') {
        put(c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;");
      } else if (c == '\t' || is_line_end(c)) {
        put(fmt::format("&#{};", int{c}));
      } else if (is_control(c)) {
        fail_to_write(text, "XML");
      } else {
        put(c);
      }
    }
  }
};

// In quotes, a backslash cannot be escaped: one that is not half of a pair escapes a quote or a line end after it.
bool fits_in_quotes(std::string_view text) {
  for (std::size_t i = text.find('\\'); i != kNowhere; i = text.find('\\', i + 2)) {
    if (i + 1 == text.size() || text[i + 1] == '"' || is_line_end(text[i + 1])) return false;
  }
  return true;
}

bool fits_in_angles(std::string_view text) {
  std::size_t depth = 0;
  for (const char c : text) {
    if (c == '<') ++depth;
    if (c == '>' && depth-- == 0) return false;
  }
  return depth == 0;
}

// In a label, Graphviz gives meanings to backslashes and to entities, and runs <...> as markup. This needs only quotes.
std::string escaped_label(std::string_view label) {
  std::string text;
  for (std::size_t i = 0; i < label.size(); ++i) {
    const bool entity = label[i] == '&' && label.find(';', i) != kNowhere;
    text += entity ? "&amp;" : std::string(label[i] == '\\' ? 2 : 1, label[i]);
  }
  return text;
}

class DotWriter final : public BufferedWriter {
 public:
  DotWriter(Options options, Output output) : BufferedWriter(options, std::move(output)) { put("graph {\n"); }

  void node(std::string_view id, const NodeResult& result) override {
    put("  ");
    put_text(id);
    if (!result.status.empty()) {
      put(" [");
      if (!result.label.empty()) {
        put("label=");
        put_text(escaped_label(result.label));
        put(", ");
      }
      if (result.confidence) {
        put("confidence=\"");
        put(*result.confidence);
        put("\", ");
      }
      put("status=");
      put_text(result.status);
      put(']');
    }
    put(";\n");
    flush_if_full();
  }

  void edge(std::string_view source, std::string_view target, float weight) override {
    put("  ");
    put_text(source);
    put(" -- ");
    put_text(target);
    if (options().weighted) {
      put(" [weight=\"");
      put(weight);
      put("\"]");
    }
    put(";\n");
    flush_if_full();
  }

  void finish() override {
    put("}\n");
    flush();
  }

 private:
  void put_text(std::string_view text) {
    const bool quoted = fits_in_quotes(text);
    if (!quoted && !fits_in_angles(text)) fail_to_write(text, "DOT");
    put(quoted ? '"' : '<');
    for (const char c : text) {
      if (quoted && c == '"') put('\\');
      put(c);
    }
    put(quoted ? '"' : '>');
  }
};

}  // namespace

std::unique_ptr<GraphWriter> make_graphml_writer(GraphWriter::Options options, GraphWriter::Output output) {
  return std::make_unique<GraphmlWriter>(options, std::move(output));
}

std::unique_ptr<GraphWriter> make_dot_writer(GraphWriter::Options options, GraphWriter::Output output) {
  return std::make_unique<DotWriter>(options, std::move(output));
}

}  // namespace tvgraph
