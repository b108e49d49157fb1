#include "algorithms/engine/ranks/network.h"

#include "storage/base/bytes.h"

namespace tvgraph {

std::vector<std::uint64_t> Network::all_gather(std::uint64_t own) {
  const std::string bytes = all_gather(bytes_of(own), std::vector<std::size_t>(ranks(), sizeof own));
  std::vector<std::uint64_t> all(ranks());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = load<std::uint64_t>(bytes.data(), i);
  return all;
}

std::string Network::broadcast(std::string_view bytes) {
  if (rank() != 0) bytes = {};
  const std::vector<std::uint64_t> sizes = all_gather(bytes.size());
  return all_gather(bytes, std::vector<std::size_t>(sizes.begin(), sizes.end()));
}

void Network::write(unsigned to, std::string_view bytes) {
  while (unsent() >= kMostUnsent) idle();
  send(to, bytes, 1);
}

void Network::read(unsigned from, std::span<char> bytes) {
  while (!bytes.empty()) {
    const std::string_view message = receive(from);
    if (message.empty()) idle();
    bytes = bytes.subspan(message.copy(bytes.data(), bytes.size()));
  }
}

}  // namespace tvgraph
