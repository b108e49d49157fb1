#pragma once

// What runs on the backend's own thread. Include this header after all others, since PostgreSQL's redefine names of the
// C library.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/postgres/src/encoding.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/worker.h"

extern "C" {
#include <postgres.h>
// The others need that one first.
#include <fmgr.h>
}

namespace tvgraph::postgres {

// Every call of PostgreSQL that can fail goes inside `work`, which must hold no object with a destructor meanwhile: an
// ERROR is a longjmp. It comes out of here as an exception, which only enter() may catch.
void guard(const std::function<void()>& work);

// Runs an SQL function. Whatever it throws is raised as an ERROR, once its objects are gone.
Datum enter(Datum (*function)(FunctionCallInfo), FunctionCallInfo call);

// Room for the files of one store. PostgreSQL keeps as many open as it may, unless it is told of others.
class Descriptors {
 public:
  Descriptors();
  Descriptors(const Descriptors&) = delete;
  Descriptors& operator=(const Descriptors&) = delete;
  ~Descriptors();

 private:
  int count_ = 0;
};

// Runs a job on a worker, and meanwhile its errands here. It heeds interrupts, and passes on what the job tells.
void run(std::function<void(Worker&)> job);

// Needs a guard.
std::string_view text_of(Datum datum);

}  // namespace tvgraph::postgres
