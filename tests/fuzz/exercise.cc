#include "tests/fuzz/exercise.h"

#include <archive.h>
#include <archive_entry.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <stdexcept>

#include "storage/formats/arrow/streams.h"
#include "storage/formats/files.h"
#include "storage/formats/mixups.h"
#include "storage/formats/text/utf8.h"
#include "storage/ingest/feature_log.h"
#include "tests/fuzz/arrow_table.h"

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

// A zip of the members in `input`, each after a line "@@ NAME". Damage to a zip itself would stop at its checksums.
std::string zipped(std::string_view input) {
  constexpr std::string_view kMark = "\n@@ ";
  archive* writer = archive_write_new();
  archive_write_set_format_zip(writer);
  archive_write_zip_set_compression_store(writer);
  archive_write_set_bytes_in_last_block(writer, 1);
  std::string bytes(64 * input.size() + kKiB, '\0');
  std::size_t used = 0;
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (std::size_t begin = 0; begin < input.size();) {
    const std::size_t end = std::min(input.find(kMark, begin + 1), input.size());
    std::string_view member = input.substr(begin, end - begin);
    member.remove_prefix(std::min(member.size(), begin == 0 ? kMark.size() - 1 : kMark.size()));
    const std::string name(member.substr(0, member.find('\n')));
    member.remove_prefix(std::min(member.size(), name.size() + 1));
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, ("./" + name).c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(member.size()));
    if (archive_write_header(writer, entry) >= ARCHIVE_WARN) archive_write_data(writer, member.data(), member.size());
    archive_entry_free(entry);
    begin = end;
  }
  archive_write_free(writer);
  bytes.resize(used);
  return bytes;
}

void read_features(const FeatureFileOptions& options, const Context& context) {
  FeatureLog log({}, context);
  open_edge_files({}, {.features = options})->read_features(context, log);
  log.for_each([](const FeatureLog::Record& record) { check_id(record.id); });
  for (const FeatureColumn& column : log.schema.columns) check_text(column.name);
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
  const std::unique_ptr<LabelFileReader> file = open_label_files({path, options});
  file->compare_with([](std::string_view id) { return !id.empty() && id.back() % 3 != 0; });
  file->read(context, [](const LabelRow& row) {
    check_id(row.node);
    check_text(row.label);
    require(row.line > 0, "a label has a line");
  });
}

void read_table(const std::string& path, unsigned choice, TextOptions text, const Context& context) {
  if (choice % 8 == 7) text.header = (choice & 8) != 0;
  if (choice % 8 == 5) text.encoding = (choice & 8) != 0 ? "WINDOWS-1251" : "SHIFT_JIS";
  if (choice % 8 == 6) text.decimal = "comma";
  if (choice % 8 == 4) text.delimiter = (choice & 8) != 0 ? "::" : " - ";
  text.plain_numbers = choice % 8 == 3;
  const std::optional<std::uint64_t> first_id = choice % 8 == 2 ? std::optional<std::uint64_t>(1) : std::nullopt;
  switch (choice / 8 % 8) {
    case 1:  // under another name, so that it is not known for the same file
      return check_for_mixups({path, "/" + path}, {.text = text}, {"//" + path, {.text = text}}, context);
    case 0:
      return read_node_file(path, context, [&](std::string_view id, Instant /*time*/) { check_id(id); }, {text});
    case 2:
      for (const ClassShare& share : read_share_file(path, context, text)) {
        require(!share.label.empty() && share.share > 0 && std::isfinite(share.share), "a share is valid");
      }
      return;
    case 3:
    case 4:
      return read_labels(path, {.text = text, .first_id = first_id}, context);
    case 5:
      return read_edges(path, {.source_column = "2", .weight_column = "weight", .text = text}, context);
    default:
      return read_edges(
          path, {.unweighted = choice % 8 == 1, .text = text, .bipartite = choice % 16 == 2, .first_id = first_id},
          context);
  }
}

void read_graph(const std::string& path, const std::string& format, unsigned choice, const TextOptions& text,
                const Context& context) {
  const bool has_attributes = format == "pajek" || format == "gml" || format == "graphml" || format == "gexf" ||
                              format == "dot" || format == "json";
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

// For the kinds of file that may hold edges, labels or features.
void read_any(const std::string& path, unsigned choice, const TextOptions& text, const Context& context) {
  if (choice % 4 == 2) return read_labels(path, {.text = text}, context);
  if (choice % 4 == 3) return read_features({.path = path, .text = text}, context);
  read_edges(path, {.text = text, .bipartite = choice % 16 == 1}, context);
}

void read_arrow(std::string_view input, unsigned choice, const TextOptions& text, const Context& context) {
  ArrowArrayStream stream = arrow_table(input);
  const std::string path = formats::add_arrow_stream(stream, "the table");
  const auto remove = [](const std::string* added) { formats::remove_arrow_stream(*added); };
  const std::unique_ptr<const std::string, decltype(remove)> removal(&path, remove);
  read_any(path, choice, text, context);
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
      } else if (kind == "features") {
        read_features({.path = as_file(input),
                       .first_id = choice % 4 == 1 ? std::optional<std::uint64_t>(1) : std::nullopt,
                       .text = text},
                      context);
      } else if (kind == "arrow") {
        read_arrow(input, choice, text, context);
      } else if (kind == "numpy" || kind == "xlsx" || kind == "archive") {
        read_any(input.starts_with("@@ ") ? as_file(zipped(input)) : as_file(input), choice, text, context);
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
