#pragma once

#include <string>
#include <string_view>

#include "tvgraph/c_api.h"
#include "tvgraph/error.h"

// The border between C and C++.
namespace tvgraph::c {

// A failure whose status is none of the library's own errors.
struct Failure : Error {
  Failure(tvgraph_status code, const std::string& message) : Error(message), status(code) {}
  tvgraph_status status;
};

// Inside a handler: keeps the exception's message for tvgraph_error(), and returns its status.
tvgraph_status report_current_exception(const Spelling& spelling) noexcept;

template <class Work>
tvgraph_status guarded(const Work& work, const Spelling& spelling = {}) noexcept {
  try {
    work();
    return TVGRAPH_OK;
  } catch (...) {
    return report_current_exception(spelling);
  }
}

// Calls the host, for whom tvgraph_message_parts() is meanwhile `message`.
void tell(const Message& message, const Spelling& spelling, const std::function<void(const char* text)>& host);

// Throws UsageError for a null pointer.
template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw UsageError(std::string("the argument `") + name + "` is NULL");
  return pointer;
}

inline std::string_view view(const tvgraph_text& text) {
  return text.size == 0 ? std::string_view() : std::string_view(required(text.data, "data"), text.size);
}

// Empty for NULL.
inline std::string optional_text(const char* text) { return text != nullptr ? text : ""; }

}  // namespace tvgraph::c
