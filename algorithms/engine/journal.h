#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "algorithms/engine/grace.h"
#include "algorithms/engine/team.h"
#include "storage/base/spill.h"

namespace tvgraph {

// Checkpoints for any method, with no help from it.
//
// A method learns nothing of the graph but the totals of its passes, so those decide every branch that it takes and
// every scalar that it holds. A checkpoint is the totals so far and the fields. To resume, the method runs again from
// its start while its passes only return their recorded totals; when the record ends the fields are put back, and the
// method is exactly where it was.
class Journal {
 public:
  // By serial number.
  using Fields = std::map<std::uint64_t, State*>;

  Journal(Team& team, const std::string& temp_dir) : team_(team), paging_(team.paging()), totals_(temp_dir) {}

  void record(const Pass& pass, const std::vector<double>& totals);
  // What the latest pass gave beside its totals.
  void record_bytes(std::string_view bytes);
  // Writes a checkpoint of the moment before the next pass. Only the team's leader gets a table, or resumes from one.
  std::optional<Table> save(const Fields& fields, Grace& grace) const;

  // Before the first pass.
  void resume(const Table& checkpoint);
  bool resuming() const { return resumed_.has_value(); }
  // The recorded totals of `pass`. When there are no more, this restores `fields`, ends resuming() and returns nothing.
  // Throws InputError when the passes were not the recorded ones.
  std::optional<std::vector<double>> replay(const Pass& pass, const Fields& fields);
  void replay_bytes(std::uint64_t size, Spill& out);
  [[noreturn]] static void refuse(const Database& database);

 private:
  struct Header {
    std::uint64_t passes = 0;
    std::uint64_t signature = 0;  // a hash of what the passes were
    std::uint64_t total_bytes = 0;
  };
  struct Resumed {
    Table table;
    Header header;
    std::vector<std::uint64_t> serials;
    std::uint64_t next_value = 0;
  };

  void count(const Pass& pass);
  // The checkpoint's next value, for every process.
  std::string share_value(Resumed& from) const;
  void restore(Resumed& from, const Fields& fields) const;

  Team& team_;
  const Paging& paging_;
  Spill totals_;
  Header done_;
  std::optional<Resumed> resumed_;
};

}  // namespace tvgraph
