// What tvgraph says, as data, so that each front end can name an option in its own way: --temp-dir, temp_dir := ...
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#define TVGRAPH_API __attribute__((visibility("default")))

namespace tvgraph {

// An option or an operation that a message names.
struct Mention {
  enum class Kind { kOption, kOperation };

  Kind kind = Kind::kOption;
  std::string name;   // "temp_dir", "ingest"
  std::string value;  // that the option is to have; empty when any is meant
};

// How a front end writes a mention; empty when it has no such thing. With no Spelling, the name stands as it is.
using Spelling = std::function<std::string(const Mention&)>;

// Text with mentions in it. Users' own text is never taken for one.
struct TVGRAPH_API Phrase {
  struct Part {
    std::string text;
    std::vector<Mention> mentions;  // after the text: alternatives, of which any will do
  };

  Phrase() = default;
  Phrase(std::string_view text);
  Phrase(const std::string& text);
  Phrase(const char* text);

  Phrase& operator+=(const Phrase& more);
  std::string text(const Spelling& spelling = {}) const;

  std::vector<Part> parts;
};

// A file or a store, and perhaps a line of it.
struct Place {
  Place() = default;
  explicit Place(std::string_view file_name, std::uint64_t line_number = 0) : file(file_name), line(line_number) {}

  std::string file;        // empty for none
  std::uint64_t line = 0;  // from 1; 0 for none
};

struct TVGRAPH_API Message {
  // The remedies that `spelling` has the options for, joined by ", or ".
  std::string remedy(const Spelling& spelling = {}) const;
  // "file:line: fault (remedy)"
  std::string text(const Spelling& spelling = {}) const;

  Place place;
  Phrase fault;                  // what happened
  std::vector<Phrase> remedies;  // the ways out
};

}  // namespace tvgraph
