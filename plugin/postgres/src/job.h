#pragma once

#include <map>
#include <string>
#include <vector>

#include "plugin/host/handles.h"
#include "plugin/postgres/src/call_options.h"
#include "plugin/postgres/src/settings.h"
#include "plugin/postgres/src/worker.h"

namespace tvgraph::postgres {

// What a call asks of the library.
struct Request {
  CallOptions options;
  Allowance allowance;
  std::string store;   // the name of a store, or empty for a temporary one
  std::string path;    // of that store, or of the directory for a temporary one
  std::string prefix;  // among linked tables, what the library's ids have before the keys that SQL sees: "account:"
};

// A store with a call's options, on the worker's thread. Nothing here or in what takes a Job calls PostgreSQL.
class Job {
 public:
  // Touches no file. Throws Error for options that are wrong, or past the allowance. `handle` is null, or
  // one of the same store that an earlier job released.
  Job(Worker& worker, const Request& request, host::StorePtr handle = nullptr);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  Worker& worker() const { return worker_; }
  tvgraph_store* store() const { return store_.get(); }
  const Request& request() const { return request_; }
  // As it was given; empty if it was not.
  std::string option(const std::string& name) const;
  void set_option(const std::string& name, const std::string& value);
  void unset_option(const std::string& name);

  // Ends the job, and gives up its handle with nothing of the job left on it.
  host::StorePtr release();

  // Throws unless the role may name files on the server.
  void require_files(const std::string& action) const;
  // Throws the library's failure as an Error.
  void check(tvgraph_status status) const;
  void warn(const std::string& message, const std::string& hint) const;
  void note(const std::string& message, const std::string& hint) const;

  // The name of the argument whose rows the library calls its labels.
  std::string labels_name = "seeds";
  // The inputs of which only warnings are told, since notes on how they are read would come with every call.
  std::vector<std::string> routine_inputs;

 private:
  void read_options();
  void keep_within_allowance();
  Notice latest_message() const;

  Worker& worker_;
  const Request& request_;
  std::map<std::string, std::string> options_;
  host::StorePtr store_;
};

// A remedy as PostgreSQL words its hints.
std::string as_sentence(std::string remedy);

}  // namespace tvgraph::postgres
