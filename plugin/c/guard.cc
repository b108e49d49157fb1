#include "plugin/c/guard.h"

#include <new>
#include <utility>

#include "plugin/core/options.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::c {
namespace {

std::string first_option(const Phrase& phrase, const Spelling& spelling) {
  for (const Phrase::Part& part : phrase.parts) {
    for (const Mention& mention : part.mentions) {
      if (mention.kind == Mention::Kind::kOption && (!spelling || !spelling(mention).empty())) return mention.name;
    }
  }
  return "";
}

// A message as C reads it.
class Spelled {
 public:
  void set(const Message& message, const Spelling& spelling) {
    line_ = message.text(spelling);
    file_ = message.place.file;
    fault_ = message.fault.text(spelling);
    remedy_ = message.remedy(spelling);
    option_.clear();
    for (const Phrase& remedy : message.remedies) {
      if (option_.empty()) option_ = first_option(remedy, spelling);
    }
    if (option_.empty()) option_ = first_option(message.fault, spelling);
    parts = {file_.c_str(), message.place.line, fault_.c_str(), remedy_.c_str(), option_.c_str()};
    text = line_.c_str();
  }
  // Takes no memory.
  void set(const char* fault) {
    parts = {"", 0, fault, "", ""};
    text = fault;
  }

  const char* text = "";
  tvgraph_message parts = {"", 0, "", "", ""};

 private:
  std::string line_;
  std::string file_;
  std::string fault_;
  std::string remedy_;
  std::string option_;
};

thread_local Spelled latest_error;
thread_local const Spelled* being_told = nullptr;

std::pair<tvgraph_status, Message> current_exception() {
  try {
    throw;
  } catch (const Failure& error) {
    return {error.status, error.message()};
  } catch (const UsageError& error) {
    return {TVGRAPH_USAGE_ERROR, error.message()};
  } catch (const NotFound& error) {
    return {TVGRAPH_NOT_FOUND, error.message()};
  } catch (const InputError& error) {
    return {TVGRAPH_INPUT_ERROR, error.message()};
  } catch (const StoreError& error) {
    return {TVGRAPH_STORE_ERROR, error.message()};
  } catch (const Interrupted& error) {
    return {TVGRAPH_INTERRUPTED, error.message()};
  } catch (const std::bad_alloc&) {
    return {TVGRAPH_OUT_OF_MEMORY, core::out_of_memory()};
  } catch (const std::exception& error) {
    return {TVGRAPH_OTHER_ERROR, {.fault = error.what()}};
  } catch (...) {
    return {TVGRAPH_OTHER_ERROR, {.fault = "a callback threw an exception"}};
  }
}

}  // namespace

tvgraph_status report_current_exception(const Spelling& spelling) noexcept {
  try {
    const auto [status, message] = current_exception();
    latest_error.set(message, spelling);
    return status;
  } catch (...) {
    latest_error.set("the system has no more memory to give");
    return TVGRAPH_OUT_OF_MEMORY;
  }
}

void tell(const Message& message, const Spelling& spelling, const std::function<void(const char*)>& host) {
  Spelled spelled;
  spelled.set(message, spelling);
  struct Restore {
    const Spelled* before;
    ~Restore() { being_told = before; }
  } const restore{std::exchange(being_told, &spelled)};
  host(spelled.text);
}

}  // namespace tvgraph::c

const char* tvgraph_version() { return tvgraph::version(); }
const char* tvgraph_error() { return tvgraph::c::latest_error.text; }
const tvgraph_message* tvgraph_message_parts() {
  using namespace tvgraph::c;
  return being_told != nullptr ? &being_told->parts : &latest_error.parts;
}
