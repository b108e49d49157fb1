#include "tests/fuzz/exercise.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <stdexcept>

#include "storage/formats/files.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::testing {
namespace {

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

void check_text(std::string_view text) { require(formats::utf8_prefix(text) == text.size(), "text is UTF-8"); }

void check_id(std::string_view id) {
  require(id_fault(id) == nullptr, "an id is valid");
  check_text(id);
}

void check_message(std::string_view message) {
  require(!message.empty() && message.find_first_of("\r\n") == std::string_view::npos, "a message is one line");
}

struct Listener : Monitor {
  void note(std::string_view message) override { check_message(message); }
  void warn(std::string_view message) override { check_message(message); }
  // A few bytes can rightly declare millions of nodes, or unpack to megabytes.
  bool cancelled() override { return ++polls > 200; }

  int polls = 0;
};

// The path of a file in memory that holds `content` until the next call.
std::string as_file(std::string_view content) {
  static const int descriptor = ::memfd_create("input", MFD_CLOEXEC);
  require(::ftruncate(descriptor, 0) == 0 &&
              ::pwrite(descriptor, content.data(), content.size(), 0) == static_cast<ssize_t>(content.size()),
          "the input can be written");
  return "/proc/self/fd/" + std::to_string(descriptor);
}

void read_edges(const std::string& path, const EdgeFileOptions& options, const Context& context) {
  std::size_t entries = 0;
  open_edge_files({path}, options)->read(context, [&](const EdgeBatch& batch) {
    entries += batch.size();
    if (entries > 10000) throw Interrupted();
    batch.for_each([](std::string_view source, std::string_view target, double weight) {
      check_id(source);
      check_id(target);
      require(weight == EdgeBatch::kNodeOnly ? source == target : weight_fault(weight) == nullptr, "a weight is valid");
    });
  });
}

void read_labels(const std::string& path, const LabelFileOptions& options, const Context& context) {
  open_label_file(path, options)->read(context, [](const LabelRow& row) {
    check_id(row.node);
    check_text(row.label);
    require(row.line > 0, "a label has a line");
  });
}

void read_table(const std::string& path, unsigned choice, TextOptions text, const Context& context) {
  if (choice % 8 == 7) text.header = (choice & 8) != 0;
  if (choice % 8 == 5) text.encoding = (choice & 8) != 0 ? "WINDOWS-1251" : "SHIFT_JIS";
  if (choice % 8 == 6) text.decimal = "comma";
  switch (choice / 8 % 8) {
    case 0:
      return read_node_file(path, context, check_id, text);
    case 2:
      for (const ClassShare& share : read_share_file(path, context, text)) {
        require(!share.label.empty() && share.share > 0 && std::isfinite(share.share), "a share is valid");
      }
      return;
    case 3:
    case 4:
      return read_labels(path, {.text = text}, context);
    case 5:
      return read_edges(path, {.source_column = "2", .weight_column = "weight", .text = text}, context);
    default:
      return read_edges(path, {.unweighted = choice % 8 == 1, .text = text}, context);
  }
}

void read_graph(const std::string& path, const std::string& format, unsigned choice, const TextOptions& text,
                const Context& context) {
  const bool has_attributes = format != "mtx" && format != "metis";
  const std::string names = has_attributes && (choice & 16) != 0 ? "label" : "";
  if (has_attributes && (choice & 32) != 0) {
    return read_labels(path, {.label_attribute = "class", .id_attribute = names, .format = format, .text = text},
                       context);
  }
  read_edges(
      path,
      {.format = choice % 8 == 0 ? "" : format, .unweighted = choice % 4 == 1, .id_attribute = names, .text = text},
      context);
}

}  // namespace

std::string exercise(std::string_view kind, std::string_view input) {
  static Listener listener;
  static const Context context({}, &listener);
  listener.polls = 0;
  const unsigned choice = input.empty() ? 0 : input.back() & 0xFF;
  input = input.substr(0, input.size() - 1);
  const TextOptions text = {.skip_bad_lines = (choice & 64) != 0};
  std::string format(kind);
  if (kind == "xml") format = input.find("<gexf") != std::string_view::npos ? "gexf" : "graphml";
  try {
    try {
      if (kind == "table") {
        read_table(as_file(input), choice, text, context);
      } else {
        read_graph(as_file(input), format, choice, text, context);
      }
    } catch (const Error& error) {
      check_message(error.what());
    }
  } catch (const std::exception& error) {
    return error.what();
  }
  return {};
}

}  // namespace tvgraph::testing
