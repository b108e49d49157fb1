#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <string>

#include "plugin/c/guard.h"
#include "plugin/core/options.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph::c {

// What the host gave to be called.
struct Callbacks : Monitor {
  void progress(const Progress& now) override;
  void hear(Severity severity, const Message& message) override;
  bool cancelled() override { return told_to_stop || (on_cancel != nullptr && on_cancel(user) != 0); }

  tvgraph_progress_fn on_progress = nullptr;
  tvgraph_message_fn on_message = nullptr;
  tvgraph_cancel_fn on_cancel = nullptr;
  void* user = nullptr;
  Spelling spelling;
  std::atomic<bool> told_to_stop = false;
};

}  // namespace tvgraph::c

struct tvgraph_store {
  tvgraph::LearnOptions learn_options() const;

  tvgraph::GraphStore store;
  tvgraph::core::OptionTexts texts;
  tvgraph::core::Options options;
  std::map<std::string, double> shares;
  std::shared_ptr<tvgraph::c::Callbacks> callbacks = std::make_shared<tvgraph::c::Callbacks>();  // rows share them
  std::string summary = "{}";
};

namespace tvgraph::c {

Edges edges_of(tvgraph_edge_source source, void* user);
std::vector<std::string> list_of(const char* const* paths, size_t count);

// Calls work(*store), and spells a failure as its host does.
template <class Handle, class Work>
tvgraph_status with_store(Handle* store, const Work& work) noexcept {
  if (store == nullptr) return guarded([&] { required(store, "store"); });
  return guarded([&] { work(*store); }, store->callbacks->spelling);
}

// The same for an operation, which returns the JSON of its summary.
template <class Work>
tvgraph_status operate(tvgraph_store* store, const Work& work) noexcept {
  return with_store(store, [&](tvgraph_store& handle) {
    handle.summary = "{}";
    handle.summary = work(handle);
  });
}

}  // namespace tvgraph::c
