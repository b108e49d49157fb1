#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "storage/base/spill.h"
#include "storage/store/adjacency.h"
#include "storage/store/label_source.h"
#include "storage/store/store.h"
#include "tvgraph/options.h"

namespace tvgraph {

inline constexpr std::size_t kMostClasses = 10000;
inline constexpr std::size_t kMostLabels = 200;  // where a node may have several

// The labels to learn from, matched to the graph. They are kept in a spill file, so there may be any number.
class Seeds {
 public:
  // Yields, for nodes 0, 1, 2, ... in turn, the seed's value or the index of its class; of several, the least, and of
  // none, 0. Where the seeds have times it yields none, since each node is then predicted like any other.
  class Cursor {
   public:
    explicit Cursor(const Seeds& seeds)
        : seeds_(seeds),
          reader_(seeds.records_, 0, seeds.timed() ? 0 : seeds.records_.size(), SpillReader::kDefaultBuffer) {
      advance();
    }
    std::optional<double> next() { return node_++ == next_seed_ ? std::optional(take_seed()) : std::nullopt; }
    // All the classes of that seed.
    const std::vector<std::uint32_t>& classes() const { return classes_; }

   private:
    double take_seed();
    void advance();

    const Seeds& seeds_;
    SpillReader reader_;
    Node node_ = 0;
    Node next_seed_ = 0;
    double label_ = 0;
    std::vector<std::uint32_t> classes_;
  };

  // One label, or one set of them.
  struct Row {
    Node node;
    double time;
    double label;  // as Cursor::next() has it
    std::vector<std::uint32_t> classes;
  };

  // Throws InputError when the labels cannot be used for `task`, or are of several tables.
  Seeds(const Store& store, LabelSource& source, Task task, const Context& context);

  // By rising node and time.
  void for_each(const std::function<void(const Row&)>& visit) const;
  bool timed() const { return times_ != TimeKind::kNone; }
  TimeKind times() const { return times_; }
  double last_time() const { return last_time_; }
  // Of a schema; else empty.
  const std::string& table() const { return table_; }

  Task task() const { return task_; }
  // With one class there is nothing to tell apart, and the nodes can only be put in order.
  bool one_class() const { return classes_.size() == 1 && task_ != Task::kMultilabel; }
  std::uint64_t count() const { return count_; }
  // Whether a seed is known to have none of the labels.
  bool some_have_none() const { return some_have_none_; }
  // Sorted, numbers by value; empty for real values.
  const std::vector<std::string>& classes() const { return classes_; }
  std::size_t columns() const { return std::max<std::size_t>(classes_.size(), 1); }
  // Of real values.
  double lowest() const { return lowest_; }
  double highest() const { return highest_; }
  // Equal for equal seeds, however their file is ordered or spelled.
  std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  struct Record {
    Node node;
    std::uint32_t name;  // in order of appearance
    double value;
    double time;
  };

  void find_table(const Store& store, const LabelSource& source);

  void read_label_sets(const Store& store, LabelSource& source, const Context& context);
  void read_labels(const Store& store, LabelSource& source, Task task, const Context& context);
  double class_of(const Record& record) const;  // -1 for none
  void sort_classes(const std::map<std::string, std::uint32_t, std::less<>>& names);

  Spill records_;  // by rising node
  Task task_ = Task::kClassify;
  std::uint64_t count_ = 0;
  bool some_have_none_ = false;
  TimeKind times_ = TimeKind::kNone;
  double last_time_ = kAlways;
  std::string table_;
  std::vector<std::string> classes_;
  std::vector<std::uint32_t> class_of_name_;
  double lowest_ = 0;
  double highest_ = 0;
  std::uint64_t fingerprint_ = 0;
};

// The order in which classes are listed: numbers by value, then other names byte by byte.
bool class_before(std::string_view a, std::string_view b);

}  // namespace tvgraph
