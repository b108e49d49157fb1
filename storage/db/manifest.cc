#include "storage/db/manifest.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <vector>

namespace tvgraph {

bool manifest_has_recycled_record(const std::string& directory) {
  // The file is blocks of records. A record starts with a checksum of 4 bytes, a length of 2 and a type of 1.
  constexpr std::size_t kBlock = 32768;
  constexpr std::size_t kHeader = 7;
  constexpr std::array<std::size_t, 6> kRecycledTypes = {5, 6, 7, 8, 11, 131};
  std::string name;
  std::getline(std::ifstream(directory + "/CURRENT"), name);
  if (!name.starts_with("MANIFEST-")) return false;
  std::ifstream file(directory + "/" + name, std::ios::binary);
  std::vector<char> block(kBlock);
  const auto byte = [&](std::size_t at) -> std::size_t { return static_cast<unsigned char>(block[at]); };
  while (const std::size_t size = file.read(block.data(), kBlock).gcount()) {
    for (std::size_t at = 0; at + kHeader <= size; at += kHeader + byte(at + 4) + (byte(at + 5) << 8)) {
      if (std::ranges::count(kRecycledTypes, byte(at + 6)) > 0) return true;
    }
  }
  return false;
}

}  // namespace tvgraph
