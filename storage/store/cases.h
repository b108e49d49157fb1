#pragma once

#include <functional>

#include "storage/base/context.h"
#include "storage/base/spill.h"
#include "storage/store/result_table.h"

namespace tvgraph {

// A node's true label beside what a result says of it.
struct Case {
  Node node = 0;
  double time = kAlways;
  double value = 0;                        // the true one
  std::span<const std::uint32_t> classes;  // that are true of it; past the result's, ones that it never learned
  ResultRow row;
};

// Any number of them, by rising node and time.
class Cases {
 public:
  // Gives them in turn. Each is valid until the next.
  class Reader {
   public:
    explicit Reader(const Cases& cases) : reader_(cases.spill_) {}
    std::optional<Case> next();

   private:
    SpillReader reader_;
    std::vector<std::uint32_t> classes_;
    std::vector<float> scores_;
  };

  explicit Cases(const Context& context) : spill_(context.temp_dir()) {}
  Cases(const Database& database, const Table& table, const Context& context);

  void add(const Case& one);
  Table store(Database& database) const;
  bool empty() const { return spill_.size() == 0; }
  std::uint64_t bytes() const { return spill_.size(); }

 private:
  Spill spill_;
};

}  // namespace tvgraph
