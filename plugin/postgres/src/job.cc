#include "plugin/postgres/src/job.h"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "plugin/host/options.h"
#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

struct Meaning {
  const char* sqlstate;
  const char* hint;  // for a message that has no remedy of its own
};

Meaning meaning_of(tvgraph_status status) {
  switch (status) {
    case TVGRAPH_USAGE_ERROR:
      return {sqlstate::kInvalidParameterValue, "Correct the argument \"options\"."};
    case TVGRAPH_INPUT_ERROR:
      return {sqlstate::kDataException, "Correct the rows or the arguments that the message names."};
    case TVGRAPH_STORE_ERROR:
      return {sqlstate::kIoError, "Check the server's disk. tvgraph_store_check() verifies a named store."};
    case TVGRAPH_INTERRUPTED:
      return {sqlstate::kQueryCanceled, ""};
    case TVGRAPH_NOT_FOUND:
      return {sqlstate::kNoDataFound, "A node's id is the text of its value in the edges, or of its row's key."};
    case TVGRAPH_OUT_OF_MEMORY:
      return {sqlstate::kOutOfMemory, "Lower the option \"memory\"."};
    default:
      return {sqlstate::kInternalError, ""};
  }
}

// As the options' JSON has it: "replace": true. `user` is the request.
void spell(void* user, const char* name, const char* value, char* text, std::size_t size) {
  const Request& request = *static_cast<const Request*>(user);
  if (value == nullptr) {
    const std::string operation = name;
    if (!request.store.empty() &&
        host::contains({"ingest", "learn", "query", "predict", "contributions", "suggest", "check"}, operation))
      host::put_spelling("tvgraph_store_" + (operation == "query" ? "labels" : operation) + "()", text, size);
    return;
  }
  if (!request.options.offers(name)) return;
  if (host::is_switch(name)) return host::put_spelling(in_quotes(name) + ": true", text, size);
  host::put_spelling(*value == '\0' ? in_quotes(name) : in_quotes(name) + ": " + in_quotes(value), text, size);
}

bool names_a_file(const std::string& name) {
  const std::string_view placeholder = tvgraph_option_describe(name.c_str())->placeholder;
  return name != "class_shares" && (placeholder == "DIR" || placeholder == "FILE");
}

// ["a", "b"], or {"zip": "category"} for "zip=category".
std::string several_values(const std::string& name, const json& values) {
  std::string lines;
  for (const auto& entry : values.items()) {
    const json& value = entry.value();
    if (value.is_null() || value.is_structured())
      refuse(in_quotes(name) + " takes strings or numbers", "Give it no NULL and no list in a list.");
    lines += (lines.empty() ? "" : "\n") + (values.is_object() ? entry.key() + '=' : "");
    lines += value.is_string() ? value.get<std::string>() : value.dump();
  }
  return lines;
}

}  // namespace

std::string as_sentence(std::string remedy) {
  if (remedy.empty()) return remedy;
  if (remedy[0] >= 'a' && remedy[0] <= 'z' && !remedy.starts_with("tvgraph")) remedy[0] += 'A' - 'a';
  return remedy + '.';
}

Job::Job(Worker& worker, const Request& request, host::StorePtr handle) : worker_(worker), request_(request) {
  const bool temporary = request.store.empty();
  tvgraph_store* opened = handle.release();
  if (opened == nullptr) check(tvgraph_store_open(temporary ? nullptr : request.path.c_str(), &opened));
  store_.reset(opened);
  check(tvgraph_set_spelling(opened, spell, const_cast<Request*>(&request)));
  const auto hear = [](void* user, int is_warning, const char* /*message*/) {
    const Job& job = *static_cast<Job*>(user);
    if (is_warning == 0 && host::contains(job.routine_inputs, tvgraph_message_parts()->file)) return;
    Notice notice = job.latest_message();
    notice.warning = is_warning != 0;
    job.worker_.tell(std::move(notice));
  };
  const auto cancelled = [](void* job) { return static_cast<Job*>(job)->worker_.stopped() ? 1 : 0; };
  check(tvgraph_set_callbacks(opened, nullptr, hear, cancelled, this));
  if (temporary) set_option("temp_dir", request.path);
  read_options();
  keep_within_allowance();
  if (request.options.offers("task")) check(tvgraph_check_options(opened));
}

host::StorePtr Job::release() {
  for (const auto& [name, value] : options_) check(tvgraph_set_option(store(), name.c_str(), nullptr));
  check(tvgraph_set_class_share(store(), nullptr, 0));
  check(tvgraph_set_callbacks(store(), nullptr, nullptr, nullptr, nullptr));
  check(tvgraph_set_spelling(store(), nullptr, nullptr));
  return std::move(store_);
}

void Job::require_files(const std::string& action) const {
  if (request_.allowance.may_name_files) return;
  throw Error(sqlstate::kInsufficientPrivilege, "permission denied to " + action,
              "Only roles with the privileges of pg_write_server_files may name a place on the server.");
}

void Job::read_options() {
  for (const auto& entry : request_.options.given().items()) {
    const std::string& name = entry.key();
    const json& value = entry.value();
    if (CallOptions::is_own(name)) continue;
    if (names_a_file(name)) require_files("set the option " + in_quotes(name));
    if (name == "model" && value == "-") refuse("the server has no standard input", "Name the file of a model.");
    if (name == "class_shares") {
      const auto is_number = [](const json& share) { return share.is_number(); };
      if (!value.is_object() || value.empty() || !std::all_of(value.begin(), value.end(), is_number))
        refuse("\"class_shares\" takes a number for each class", R"(Write it as {"spam": 1, "ham": 9}.)");
      for (const auto& share : value.items())
        check(tvgraph_set_class_share(store(), share.key().c_str(), share.value().get<double>()));
    } else if (value.is_structured() && host::repeats(name)) {
      set_option(name, several_values(name, value));
    } else {
      set_option(name, request_.options.text(name).value());
    }
  }
}

void Job::keep_within_allowance() {
  const Allowance& allowed = request_.allowance;
  const auto beyond = [](const std::string& name, const std::string& most) {
    return Error(sqlstate::kConfigurationLimitExceeded, in_quotes(name) + " is over this server's limit of " + most,
                 "Lower it, or ask an administrator to raise tvgraph.max_" + name + '.');
  };
  const std::string memory = std::to_string(allowed.memory >> 20) + 'M';
  if (option("memory").empty()) set_option("memory", memory);
  std::uint64_t bytes = 0;
  unsigned threads = 0;
  check(tvgraph_get_resources(store(), &bytes, &threads));
  if (bytes > allowed.memory) throw beyond("memory", memory);
  if (threads <= allowed.threads) return;
  if (!option("threads").empty()) throw beyond("threads", std::to_string(allowed.threads));
  set_option("threads", std::to_string(allowed.threads));
}

std::string Job::option(const std::string& name) const {
  const auto found = options_.find(name);
  return found != options_.end() ? found->second : "";
}

void Job::set_option(const std::string& name, const std::string& value) {
  check(tvgraph_set_option(store(), name.c_str(), value.c_str()));
  options_[name] = value;
}

void Job::unset_option(const std::string& name) {
  check(tvgraph_set_option(store(), name.c_str(), nullptr));
  options_.erase(name);
}

// Its place is told in the caller's terms, and never as a path of the server.
Notice Job::latest_message() const {
  const tvgraph_message& parts = *tvgraph_message_parts();
  std::string place = parts.file;
  if (place == "labels") place = labels_name;
  if (place.starts_with(request_.path))
    place = request_.store.empty() ? "the temporary store" : "the store " + in_quotes(request_.store);
  if (parts.line > 0) place += ", row " + std::to_string(parts.line);
  std::string fault = parts.fault;
  const std::string directory = request_.path + '/';
  for (std::size_t at = 0; (at = fault.find(directory, at)) != std::string::npos;) fault.erase(at, directory.size());
  return {.message = place.empty() ? fault : place + ": " + fault, .hint = as_sentence(parts.remedy)};
}

void Job::check(tvgraph_status status) const {
  if (status == TVGRAPH_OK) return;
  const Notice notice = latest_message();
  const Meaning meaning = meaning_of(status);
  throw Error(meaning.sqlstate, notice.message, notice.hint.empty() ? meaning.hint : notice.hint);
}

void Job::warn(const std::string& message, const std::string& hint) const { worker_.tell({true, message, hint}); }

void Job::note(const std::string& message, const std::string& hint) const { worker_.tell({false, message, hint}); }

}  // namespace tvgraph::postgres
