#pragma once

#include <memory>
#include <stdexcept>

#include "tvgraph/message.h"

namespace tvgraph {

// Every failure that tvgraph reports. what() is one line: where, what, and the way out. message() has its parts.
struct TVGRAPH_API Error : std::runtime_error {
  explicit Error(const std::string& fault);
  explicit Error(const char* fault);
  explicit Error(const Phrase& fault, std::vector<Phrase> remedies = {});
  Error(const Place& place, const Phrase& fault, std::vector<Phrase> remedies = {});
  explicit Error(Message message);

  const Message& message() const { return *message_; }

 private:
  std::shared_ptr<const Message> message_;  // shared, so that copying an error cannot throw
};

// An option is out of range, or does not go with another.
struct TVGRAPH_API UsageError : Error {
  using Error::Error;
};

// The edges, labels or other data cannot be used.
struct TVGRAPH_API InputError : Error {
  using Error::Error;
};

// The graph has no such node.
struct TVGRAPH_API NotFound : InputError {
  using InputError::InputError;
};

// The store is missing, busy, damaged or too new, or the machine failed it.
struct TVGRAPH_API StoreError : Error {
  using Error::Error;
};

// The caller asked the work to stop.
struct TVGRAPH_API Interrupted : Error {
  Interrupted() : Error("interrupted") {}
};

}  // namespace tvgraph
