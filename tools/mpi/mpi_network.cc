#include "tools/mpi/mpi_network.h"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include "storage/base/context.h"
#include "tvgraph/error.h"

// MPI's own errors are left fatal: it then names the cause and ends every rank.
namespace tvgraph::cli {
namespace {

using Clock = std::chrono::steady_clock;

struct Message {
  std::string bytes;
  MPI_Request request = MPI_REQUEST_NULL;
};

// Receives that are always posted, so that a few messages from one rank can land while this one computes.
struct Inbox {
  std::array<Message, 4> slots;
  std::size_t next = 0;
  Message* lent = nullptr;  // whose bytes the caller has
};

bool done(MPI_Request& request, MPI_Status* status = MPI_STATUS_IGNORE) {
  int complete = 0;
  MPI_Test(&request, &complete, status);
  return complete != 0;
}

}  // namespace

struct MpiNetwork::Impl {
  void post(Message& slot, int from) const {
    slot.bytes.resize(message_bytes);
    MPI_Irecv(slot.bytes.data(), static_cast<int>(message_bytes), MPI_CHAR, from, 0, MPI_COMM_WORLD, &slot.request);
  }

  // Ranks in step wait for microseconds, and then only yield. One that waits for a slow stage sleeps.
  void pause() const {
    if (Clock::now() - last_moved < std::chrono::milliseconds(50)) return std::this_thread::yield();
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  int reduce(int own, MPI_Op operation) const {
    int all = 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(&own, &all, 1, MPI_INT, operation, control, &request);
    while (!done(request)) pause();
    return all;
  }

  int rank = 0;
  int ranks = 1;
  int local_ranks = 1;
  int thread_support = MPI_THREAD_SINGLE;
  MPI_Comm control = MPI_COMM_NULL;  // for alarms and the ending, which may overtake anything else
  std::size_t message_bytes = 0;
  std::vector<Inbox> inboxes;
  std::deque<Message> outbox;
  std::size_t unsent = 0;
  Message gathered;
  std::vector<int> counts;
  std::vector<int> offsets;
  Clock::time_point last_moved = Clock::now();
  bool failed = false;
};

MpiNetwork::MpiNetwork(int& argc, char**& argv) : impl_(std::make_unique<Impl>()) {
  Impl& self = *impl_;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &self.thread_support);
  MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &self.ranks);
  MPI_Comm_dup(MPI_COMM_WORLD, &self.control);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &self.local_ranks);
  MPI_Comm_free(&machine);
  self.message_bytes = std::clamp<std::size_t>(kMiB / self.ranks, 4 * kKiB, 256 * kKiB);
  self.inboxes.resize(self.ranks);
}

MpiNetwork::~MpiNetwork() = default;

unsigned MpiNetwork::rank() const { return impl_->rank; }
unsigned MpiNetwork::ranks() const { return impl_->ranks; }
unsigned MpiNetwork::ranks_on_this_machine() const { return impl_->local_ranks; }

// Synchronous sends, so that no rank can bury a slower one in messages that it has not asked for.
void MpiNetwork::send(unsigned to, std::string_view bytes, std::size_t unit) {
  Impl& self = *impl_;
  if (self.thread_support < MPI_THREAD_SERIALIZED) throw Error("this MPI library lacks support for threads");
  for (; !bytes.empty(); bytes.remove_prefix(self.outbox.back().bytes.size())) {
    Message& message =
        self.outbox.emplace_back(Message{std::string(bytes.substr(0, self.message_bytes / unit * unit))});
    self.unsent += message.bytes.size();
    MPI_Issend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_CHAR, static_cast<int>(to), 0,
               MPI_COMM_WORLD, &message.request);
  }
}

std::size_t MpiNetwork::unsent() {
  Impl& self = *impl_;
  for (; !self.outbox.empty() && done(self.outbox.front().request); self.outbox.pop_front()) {
    self.unsent -= self.outbox.front().bytes.size();
    self.last_moved = Clock::now();
  }
  return self.unsent;
}

std::string_view MpiNetwork::receive(unsigned from) {
  Impl& self = *impl_;
  Inbox& inbox = self.inboxes[from];
  if (inbox.slots[0].bytes.empty()) {
    for (Message& slot : inbox.slots) self.post(slot, static_cast<int>(from));
  }
  if (inbox.lent != nullptr) self.post(*std::exchange(inbox.lent, nullptr), static_cast<int>(from));
  MPI_Status status;
  if (!done(inbox.slots[inbox.next].request, &status)) return {};
  int count = 0;
  MPI_Get_count(&status, MPI_CHAR, &count);
  inbox.lent = &inbox.slots[std::exchange(inbox.next, (inbox.next + 1) % inbox.slots.size())];
  self.last_moved = Clock::now();
  return std::string_view(inbox.lent->bytes).substr(0, count);
}

void MpiNetwork::idle() {
  int alarm = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, impl_->control, &alarm, MPI_STATUS_IGNORE);
  if (alarm != 0) throw PeerFailed();
  impl_->pause();
}

std::string MpiNetwork::all_gather(std::string_view own, std::span<const std::size_t> sizes) {
  Impl& self = *impl_;
  self.counts.assign(sizes.begin(), sizes.end());
  self.offsets.assign(1, 0);
  for (const int count : self.counts) self.offsets.push_back(self.offsets.back() + count);
  std::string& all = self.gathered.bytes;
  all.resize(self.offsets.back());
  own.copy(all.data() + self.offsets[self.rank], own.size());
  MPI_Iallgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, all.data(), self.counts.data(), self.offsets.data(), MPI_CHAR,
                  MPI_COMM_WORLD, &self.gathered.request);
  while (!done(self.gathered.request)) idle();
  self.last_moved = Clock::now();
  return all;
}

std::optional<unsigned> MpiNetwork::conclude(bool failed) {
  Impl& self = *impl_;
  for (int other = 0; failed && other < self.ranks; ++other) {
    MPI_Isend(nullptr, 0, MPI_CHAR, other, 0, self.control, &self.outbox.emplace_back().request);
  }
  const int lowest = self.reduce(failed ? self.rank : self.ranks, MPI_MIN);
  self.failed = lowest < self.ranks;
  return self.failed ? std::optional<unsigned>(lowest) : std::nullopt;
}

int MpiNetwork::finish(int status) {
  Impl& self = *impl_;
  status = self.reduce(status, MPI_MAX);
  // After a failure some collective may stand unfinished, and MPI has no way to cancel one. mpirun clears up.
  if (self.failed) return status;
  for (Message& message : self.outbox) MPI_Wait(&message.request, MPI_STATUS_IGNORE);
  for (Inbox& inbox : self.inboxes) {
    for (Message& slot : inbox.slots) {
      if (slot.request != MPI_REQUEST_NULL) MPI_Cancel(&slot.request);
      MPI_Wait(&slot.request, MPI_STATUS_IGNORE);
    }
  }
  MPI_Comm_free(&self.control);
  MPI_Finalize();
  return status;
}

}  // namespace tvgraph::cli
