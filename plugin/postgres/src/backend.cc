#include "plugin/postgres/src/backend.h"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <new>
#include <system_error>
#include <vector>

extern "C" {
#include <miscadmin.h>
#include <storage/fd.h>
#include <storage/ipc.h>
#include <storage/pmsignal.h>
#include <utils/wait_event.h>
#if PG_VERSION_NUM >= 160000
#include <varatt.h>
#endif
}

namespace tvgraph::postgres {
namespace {

// PostgreSQL has raised an error, and still holds it.
struct Raised {};

void catch_into(std::exception_ptr& thrown, const std::function<void()>& work) {
  try {
    work();
  } catch (...) {
    thrown = std::current_exception();
  }
}

bool raises(const std::function<void()>& work, std::exception_ptr& thrown) {
  volatile bool raised = false;
  PG_TRY();
  { catch_into(thrown, work); }
  PG_CATCH();
  { raised = true; }
  PG_END_TRY();
  return raised;
}

void report(int level, int code, const char* message, const char* hint) {
  message = printable(message);
  hint = printable(hint);
  ereport(level, errcode(code), errmsg_internal("tvgraph: %s", message), *hint != '\0' ? errhint("%s", hint) : 0);
}

// An error in storage that needs no destructor.
struct Report {
  void set(const char* state, const char* what, const char* advice) {
    code = MAKE_SQLSTATE(state[0], state[1], state[2], state[3], state[4]);
    message[std::string_view(what).copy(message.data(), message.size() - 1)] = '\0';
    hint[std::string_view(advice).copy(hint.data(), hint.size() - 1)] = '\0';
  }

  int code = 0;  // 0 for PostgreSQL's own
  std::array<char, 4096> message{};
  std::array<char, 2048> hint{};
};

// A query of one call may make another. A FATAL error unwinds nothing, so the backend's exit must stop them all.
std::vector<Worker*> workers;

void stop_workers(int /*code*/, Datum /*argument*/) {
  for (Worker* worker : workers) worker->stop();
}

class Registration {
 public:
  explicit Registration(Worker& worker) { workers.push_back(&worker); }
  Registration(const Registration&) = delete;
  Registration& operator=(const Registration&) = delete;
  ~Registration() { workers.pop_back(); }
};

// What a job borrows from the backend.
struct Loan : Descriptors {
  ~Loan() { malloc_trim(0); }  // or an idle connection would keep the memory of its largest job
};

void heed_interrupts() {
  CHECK_FOR_INTERRUPTS();
  if (IsUnderPostmaster && !PostmasterIsAlive())
    ereport(FATAL, errcode(ERRCODE_ADMIN_SHUTDOWN), errmsg("terminating connection due to unexpected postmaster exit"));
}

}  // namespace

Descriptors::Descriptors() {
  constexpr int kMost = 128;
  guard([&] {
    for (; count_ < std::min(kMost, max_safe_fds / 8); ++count_) ReserveExternalFD();
  });
}

Descriptors::~Descriptors() {
  for (; count_ > 0; --count_) ReleaseExternalFD();
}

void guard(const std::function<void()>& work) {
  std::exception_ptr thrown;
  if (raises(work, thrown)) throw Raised();
  if (thrown) std::rethrow_exception(thrown);
}

Datum enter(Datum (*function)(FunctionCallInfo), FunctionCallInfo call) {
  Report failure;
  try {
    const RawBytes escaped(false);  // this call may be inside a query of one that has them raw
    return function(call);
  } catch (const Raised&) {
    failure.code = 0;
  } catch (const Error& error) {
    failure.set(error.sqlstate(), error.what(), error.hint());
  } catch (const std::bad_alloc&) {
    failure.set(sqlstate::kOutOfMemory, "the system has no more memory to give", "Lower the option \"memory\".");
  } catch (const std::system_error& error) {
    failure.set(sqlstate::kSystemError, error.what(), "Check the server's disks, permissions and limits.");
  } catch (const std::exception& error) {
    failure.set(sqlstate::kInternalError, error.what(), "");
  } catch (...) {
    failure.set(sqlstate::kInternalError, "an unknown exception ended the call", "");
  }
  if (failure.code == 0) PG_RE_THROW();
  report(ERROR, failure.code, failure.message.data(), failure.hint.data());
  pg_unreachable();
}

void run(std::function<void(Worker&)> job) {
  constexpr std::chrono::milliseconds kBetweenInterruptChecks{20};
  static bool exit_is_watched = false;
  if (!exit_is_watched) guard([] { before_shmem_exit(stop_workers, 0); });
  exit_is_watched = true;

  const Loan loan;
  Worker worker(std::move(job));
  const Registration registration(worker);
  for (;;) {
    pgstat_report_wait_start(PG_WAIT_EXTENSION);
    const Worker::Mail mail = worker.receive(kBetweenInterruptChecks);
    pgstat_report_wait_end();
    guard([&] {
      for (const Notice& notice : mail.notices) {
        report(notice.warning ? WARNING : NOTICE, notice.warning ? ERRCODE_WARNING : ERRCODE_SUCCESSFUL_COMPLETION,
               notice.message.c_str(), notice.hint.c_str());
      }
      heed_interrupts();
    });
    if (mail.ended) return worker.join();
    if (!mail.errand) continue;
    mail.errand();
    worker.errand_done();
  }
}

std::string_view text_of(Datum datum) {
  const text* value = DatumGetTextPP(datum);
  return {VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)};
}

}  // namespace tvgraph::postgres
