#pragma once

#include <cstdint>
#include <string>

// What the administrator sets.
namespace tvgraph::postgres {

// Once, as the library is loaded.
void define_settings();

// What the current role's calls may use.
struct Allowance {
  std::uint64_t memory = 0;  // bytes
  unsigned threads = 0;
  bool may_name_files = false;
};
Allowance allowance();

// Where named stores lie. Throws Error when they are turned off.
std::string stores_directory();

}  // namespace tvgraph::postgres
