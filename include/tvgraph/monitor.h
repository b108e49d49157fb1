#pragma once

#include <cstdint>
#include <string_view>

#include "tvgraph/error.h"

namespace tvgraph {

struct Progress {
  std::string_view stage;  // "reading", "learning", ...
  std::string_view unit;   // what `done` counts: "bytes", "edges", "iterations", ...
  std::uint64_t done = 0;
  std::uint64_t total = 0;  // 0 when unknown
};

enum class Severity {
  kDetail,   // of use only to someone who asks
  kNote,     // a choice that tvgraph made for the caller
  kWarning,  // something that may make the result other than the caller expects
};

// Hears how a job is going, and can stop it. A job makes one call at a time, though not always from the same thread.
class TVGRAPH_API Monitor {
 public:
  virtual ~Monitor() = default;

  virtual void progress(const Progress& /*progress*/) {}
  // A choice that tvgraph made for the caller.
  virtual void note(std::string_view /*message*/) {}
  // Something that may make the result other than the caller expects.
  virtual void warn(std::string_view /*message*/) {}
  // Polled often. Once it returns true, the job stops soon and leaves the store whole.
  virtual bool cancelled() { return false; }
  // Every note and warning comes through here first, as data.
  virtual void hear(Severity severity, const Message& message) {
    severity == Severity::kWarning ? warn(message.text()) : note(message.text());
  }
};

}  // namespace tvgraph
