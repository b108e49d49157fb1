#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <string_view>

#include "storage/base/context.h"
#include "storage/base/value_type.h"
#include "storage/ingest/edge_source.h"
#include "tvgraph/error.h"
#include "tvgraph/files.h"

namespace tvgraph::formats {

// Limits, each far above any real file. docs/reference/formats.md states them.
inline constexpr std::size_t kLongestLine = kMiB;  // bytes in a row of a table, a token or a tag
inline constexpr std::size_t kMostColumns = 65536;
inline constexpr std::size_t kDeepestNesting = 256;
inline constexpr std::uint64_t kMostDeclaredNodes = (std::uint64_t{1} << 31) - 1;
inline constexpr std::uint64_t kMostUnlistedNodes = 100'000'000;  // that only a header declares

// What the layers of a reader share while they read one set of files.
struct Reading {
  // What the store's earlier input had for that option; empty for nothing.
  std::string recall(std::string_view name) const;
  // An empty value forgets it.
  void remember(std::string_view name, std::string_view value) const;
  // Says that `file` is read with an option that was recalled.
  void note_recalled(std::string_view file, const Phrase& option) const;
  // Joins the store's memory, and takes from it the text options that were not given.
  void recall_text_options(std::string_view file, ReadingOptions* of_store);
  void note_id_type(ValueType type);
  // Whether the edges that are sent from now on have a direction, by the file's account.
  void declare_direction(bool declared) const;

  const Context& context;
  TextOptions options;
  // Of the names of the options for TextOptions::delimiter and header; absent if this file has none.
  std::optional<std::string_view> option_prefix = "";
  std::uint64_t bytes_total = 0;  // as stored; 0 when unknown
  std::uint64_t bytes_done = 0;
  std::uint64_t skipped_lines = 0;
  ReadingOptions* remembered = nullptr;     // null for a file that is no part of the graph
  RelationLog* relations = nullptr;         // null where they are not kept
  ValueType id_type = ValueType::kUnknown;  // kText or kUnsigned if a typed column of ids was one
  ValueType label_type = ValueType::kUnknown;
  bool labels_are_categories = false;
  std::optional<bool> label_commas;  // whether the first rows of their table show decimal commas
  bool warned_of_distances = false;
  std::atomic<bool> abandoned = false;  // set when a later stage fails, so that no thread waits for more input
};

// A fault in one line, thrown by code that does not know where it is. Whoever catches it adds the place.
struct BadLine : Error {
  using Error::Error;
};

// Throws InputError.
[[noreturn]] void fail_at(std::string_view file, std::uint64_t line, const Phrase& fault,
                          std::vector<Phrase> remedies = {});

// Returns `id`, or throws BadLine if it cannot name a node. `role` is what the message calls it.
std::string_view checked_id(std::string_view id, std::string_view role = "node");

// From an id as a file writes it to the id as the graph has it.
struct IdSpelling {
  explicit IdSpelling(const Reading& reading, std::string side = {})
      : prefix(std::move(side)), plain_numbers(reading.options.plain_numbers) {}

  // Throws BadLine if it cannot name a node.
  std::string of(std::string_view id) const;

  std::string prefix;  // that tells one side of a bipartite graph from the other
  bool plain_numbers;
};

// `what` is where the ids are, in a type of floats that cannot hold every one of their size.
void warn_of_rounded_ids(const Place& place, std::string_view what, std::string_view example, const Context& context);

// `what` is where the weights come from.
void warn_of_distances(std::string_view file, std::string_view what, Reading& reading);

// Counts the lines of some kind, and remembers the first.
struct Tally {
  void add(std::uint64_t line, std::string_view detail = {});
  void add(const Tally& later);

  std::uint64_t count = 0;
  std::uint64_t first_line = 0;
  std::string first_detail;
};

// The faults of one file, or of a part of it: the first is an error, unless bad lines are to be skipped.
class BadLines {
 public:
  BadLines(std::string_view file, Reading& reading) : file_(file), reading_(&reading) {}

  void add(std::uint64_t line, const Message& fault);
  void add(std::uint64_t line, std::string_view fault) { add(line, Message{.fault = fault}); }
  void add(const BadLines& later) { tally_.add(later.tally_); }
  bool are_skipped() const { return reading_->options.skip_bad_lines; }
  std::uint64_t count() const { return tally_.count; }
  // Warns of the skipped lines, and adds them to the reading's count.
  void report() const;

 private:
  std::string_view file_;
  Reading* reading_;
  Tally tally_;
};

}  // namespace tvgraph::formats
