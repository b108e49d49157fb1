#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tvgraph {

// What ranks need of a message-passing library. Calls come one at a time, though not always from the same thread. Any
// call that waits throws once another rank has failed, so none hangs.
class Network {
 public:
  // Senders pause while this much is unsent.
  static constexpr std::size_t kMostUnsent = std::size_t{2} << 20;

  virtual ~Network() = default;

  virtual unsigned rank() const = 0;
  virtual unsigned ranks() const = 0;

  // Copies the bytes and returns. They arrive in order, joined to no others, and cut only at multiples of
  // `unit`, which is at most a cache line.
  virtual void send(unsigned to, std::string_view bytes, std::size_t unit) = 0;
  // The bytes that their receivers have not yet begun to take.
  virtual std::size_t unsent() = 0;
  // The next bytes from a rank, valid until the next call; empty when none has come.
  virtual std::string_view receive(unsigned from) = 0;
  // For a caller with nothing to do until a message moves.
  virtual void idle() = 0;

  // Every rank's bytes, joined in order of rank. All know the sizes.
  virtual std::string all_gather(std::string_view own, std::span<const std::size_t> sizes) = 0;

  // Built on those, and waiting until they are done:

  // Each rank's number.
  std::vector<std::uint64_t> all_gather(std::uint64_t own);
  // Rank 0's bytes.
  std::string broadcast(std::string_view bytes);
  // As send(), once there is room.
  void write(unsigned to, std::string_view bytes);
  // The bytes of one write().
  void read(unsigned from, std::span<char> bytes);
};

// How nodes are dealt to ranks.
enum class Split {
  kArcs,    // consecutive stripes, with about equally many arcs
  kModulo,  // node i to rank i mod ranks, as Jung, Hero, Mara and Aridhi have it
};

// What makes a job one of several ranks.
struct Ranks {
  Network& network;
  Split split = Split::kArcs;
  bool direct_reads = false;

  // What this rank has done, for the summary.
  std::uint64_t bytes_sent = 0;  // of boundary values, to other ranks
  std::uint64_t bytes_read = 0;  // from its scratch store
};

}  // namespace tvgraph
