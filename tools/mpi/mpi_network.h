#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "algorithms/engine/ranks/network.h"

namespace tvgraph::cli {

// Another rank has failed, and will say why.
struct PeerFailed : std::exception {};

// The ranks of MPI_COMM_WORLD. It owns every buffer that MPI may touch, so a job can unwind with messages in flight.
class MpiNetwork : public Network {
 public:
  MpiNetwork(int& argc, char**& argv);
  ~MpiNetwork() override;

  unsigned rank() const override;
  unsigned ranks() const override;
  unsigned ranks_on_this_machine() const;

  void send(unsigned to, std::string_view bytes, std::size_t unit) override;
  std::size_t unsent() override;
  std::string_view receive(unsigned from) override;
  void idle() override;
  std::string all_gather(std::string_view own, std::span<const std::size_t> sizes) override;
  using Network::all_gather;

  // Every rank calls these two last, in this order, however its job ended.

  // Stops the others if this one has failed, and waits for all. Returns the lowest rank that failed, if any did.
  std::optional<unsigned> conclude(bool failed);
  // Returns the highest of the ranks' exit statuses.
  int finish(int status);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph::cli
