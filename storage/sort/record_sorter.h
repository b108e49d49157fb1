#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "storage/sort/number_sorter.h"

namespace tvgraph {

// Sorts any amount of (key, value) records by the key's bytes, within `memory` bytes. Equal keys keep their order.
// A key or a value holds at most 65,535 bytes.
class RecordSorter {
 public:
  using Visit = std::function<void(std::string_view key, std::string_view value)>;

  RecordSorter(const Context& context, std::size_t memory)
      : context_(context), memory_(memory), spill_(context.temp_dir()) {}

  void add(std::string_view key, std::string_view value);
  // Hands over all the records in order, and frees them.
  void drain(const Visit& visit);

 private:
  void sort(std::span<Wide> entries, std::size_t depth) const;
  // Of entries that are in order by their keys' first `depth` bytes.
  void break_ties(std::span<Wide> entries, std::size_t depth) const;
  // Visits the records in memory in order, each as its stored bytes, and frees them.
  void drain_memory(const std::function<void(std::string_view)>& visit);
  void spill_run();
  void merge(const Visit& visit) const;

  const Context& context_;
  std::size_t memory_;
  Buffer<char> records_;
  std::size_t bytes_ = 0;
  Buffer<Wide> entries_;  // high: eight bytes of the key; low: the record's offset
  std::size_t count_ = 0;
  Spill spill_;
  std::vector<std::uint64_t> run_ends_;
};

}  // namespace tvgraph
