#pragma once

#include <main/client_context.h>
#include <processor/warning_context.h>

#include <string>
#include <vector>

namespace tvgraph::cypher {

// The warnings of a call, on their way to CALL show_warnings().
class Warnings {
 public:
  void add(const std::string& warning) { waiting_.push_back("tvgraph: " + warning); }

  void publish(kuzu::main::ClientContext& context, std::uint64_t query) {
    if (waiting_.empty()) return;
    kuzu::processor::WarningContext& log = context.getWarningContextUnsafe();
    for (const std::string& warning : waiting_) log.appendWarningMessages({{warning, {}}});
    waiting_.clear();
    log.populateWarnings(query);
    log.getWarningCount(query);  // resets the count, which the next COPY would report as its own
  }

 private:
  std::vector<std::string> waiting_;
};

}  // namespace tvgraph::cypher
