// A store's handle, and its options.
#include "plugin/c/store.h"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "algorithms/learn_options.h"
#include "plugin/core/store_handle.h"
#include "plugin/core/summaries.h"
#include "storage/base/context.h"
#include "storage/base/machine.h"

using namespace tvgraph;
using namespace tvgraph::c;

namespace {

struct DescribedOption {
  std::string name;
  std::string placeholder;
  std::string operations;
  tvgraph_option view{};
};

// By name.
const std::vector<DescribedOption>& described_options() {
  static const std::vector<DescribedOption> described = [] {
    std::vector<DescribedOption> all;
    for (const core::Option& each : core::all_options())
      all.push_back({std::string(each.name), std::string(each.placeholder), std::string(each.operations)});
    std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.name < b.name; });
    for (DescribedOption& each : all) {
      const core::Option& option = core::option_named(each.name);
      each.view = {each.name.c_str(), each.placeholder.c_str(),  option.help.c_str(), each.operations.c_str(),
                   option.for_files,  option.for_lasting_stores, option.repeats};
    }
    return all;
  }();
  return described;
}

}  // namespace

void Callbacks::progress(const Progress& now) {
  if (on_progress == nullptr) return;
  on_progress(user, std::string(now.stage).c_str(), std::string(now.unit).c_str(), now.done, now.total);
}

void Callbacks::hear(Severity severity, const Message& message) {
  if (on_message == nullptr) return;
  tell(message, spelling, [&](const char* text) { on_message(user, severity == Severity::kWarning ? 1 : 0, text); });
}

LearnOptions tvgraph_store::learn_options() const {
  LearnOptions with_shares = options.learn;
  with_shares.class_shares = shares;
  return with_shares;
}

tvgraph_status tvgraph_store_open(const char* path, tvgraph_store** store) {
  return guarded([&] {
    *required(store, "store") = nullptr;
    *store = new tvgraph_store{path != nullptr ? GraphStore(path) : GraphStore()};
    (*store)->store.set_monitor((*store)->callbacks.get());
  });
}

void tvgraph_store_close(tvgraph_store* store) { delete store; }

const char* tvgraph_store_path(const tvgraph_store* store) {
  return store != nullptr ? StoreHandle::of(const_cast<GraphStore&>(store->store)).path.c_str() : "";
}

const char* tvgraph_option_name(size_t index) {
  const char* name = nullptr;
  guarded([&] {
    if (index < described_options().size()) name = described_options()[index].view.name;
  });
  return name;
}

const tvgraph_option* tvgraph_option_describe(const char* name) {
  const tvgraph_option* found = nullptr;
  guarded([&] {
    for (const DescribedOption& each : described_options()) {
      if (each.name == optional_text(name)) found = &each.view;
    }
  });
  return found;
}

tvgraph_status tvgraph_set_option(tvgraph_store* store, const char* name, const char* value) {
  return with_store(store, [&](tvgraph_store& handle) {
    core::option_named(required(name, "name"));
    core::OptionTexts texts = handle.texts;
    texts.erase(name);
    if (value != nullptr) texts.emplace(name, value);
    core::Options options = core::parse_options(texts);
    handle.store.set_resources(options.resources);
    handle.options = std::move(options);
    handle.texts = std::move(texts);
  });
}

tvgraph_status tvgraph_set_class_share(tvgraph_store* store, const char* label, double share) {
  return with_store(store, [&](tvgraph_store& handle) {
    if (label == nullptr) return handle.shares.clear();
    handle.shares[label] = share;
  });
}

tvgraph_status tvgraph_check_options(const tvgraph_store* store) {
  return with_store(store, [](const tvgraph_store& handle) { validate(handle.learn_options()); });
}

tvgraph_status tvgraph_get_resources(const tvgraph_store* store, uint64_t* memory, unsigned* threads) {
  return with_store(store, [&](const tvgraph_store& handle) {
    const Resources& given = handle.options.resources;
    *required(memory, "memory") = given.memory.value_or(std::max<std::uint64_t>(usable_memory() / 2, kLeastMemory));
    *required(threads, "threads") = given.threads.value_or(usable_cores());
  });
}

tvgraph_status tvgraph_set_callbacks(tvgraph_store* store, tvgraph_progress_fn progress, tvgraph_message_fn message,
                                     tvgraph_cancel_fn cancel, void* user) {
  return with_store(store, [&](tvgraph_store& handle) {
    handle.callbacks->on_progress = progress;
    handle.callbacks->on_message = message;
    handle.callbacks->on_cancel = cancel;
    handle.callbacks->user = user;
  });
}

void tvgraph_set_cancelled(tvgraph_store* store, int cancelled) {
  if (store != nullptr) store->callbacks->told_to_stop = cancelled != 0;
}

tvgraph_status tvgraph_set_spelling(tvgraph_store* store, tvgraph_spelling_fn spelling, void* user) {
  return with_store(store, [&](tvgraph_store& handle) {
    handle.callbacks->spelling = nullptr;
    if (spelling == nullptr) return;
    handle.callbacks->spelling = [spelling, user](const Mention& mention) {
      std::array<char, 512> text{};
      const char* value = mention.kind == Mention::Kind::kOption ? mention.value.c_str() : nullptr;
      spelling(user, mention.name.c_str(), value, text.data(), text.size() - 1);
      return std::string(text.data());
    };
  });
}

const char* tvgraph_summary(const tvgraph_store* store) { return store != nullptr ? store->summary.c_str() : "{}"; }

double tvgraph_summary_number(const tvgraph_store* store, const char* key) {
  double number = std::numeric_limits<double>::quiet_NaN();
  guarded([&] { number = core::number_in(tvgraph_summary(store), optional_text(key)); });
  return number;
}
