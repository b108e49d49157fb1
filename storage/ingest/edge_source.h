#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "storage/base/context.h"
#include "storage/base/instant.h"
#include "storage/base/reading_options.h"
#include "storage/base/value_type.h"

namespace tvgraph {

inline constexpr std::size_t kLongestId = 4096;  // bytes

// Why `id` cannot name a node, or `weight` weigh an edge; null when it can. The text follows the value in a message.
const char* id_fault(std::string_view id);
const char* weight_fault(double weight);

// A run of edges and lone nodes, in the order that they were given. Filling one does the part of the dictionary's work
// that needs no lock, so sources fill several at once on different threads.
class EdgeBatch {
 public:
  // A key with this bit is the hash of an id that stands in long_ids(). Any other key is its id's own bytes.
  static constexpr std::uint64_t kHashed = std::uint64_t{1} << 63;
  // The weight of an entry that only declares its node.
  static constexpr double kNodeOnly = -1;

  // The caller has checked the arguments with id_fault() and weight_fault().
  void add_edge(std::string_view source, std::string_view target, double weight = 1) {
    add_id(source);
    add_id(target);
    weights_.push_back(weight);
  }
  void add_node(std::string_view id) { add_edge(id, id, kNodeOnly); }

  // A row of a relation, beside its ends.
  struct Event {
    double time = kAlways;
    std::uint64_t line = 0;
    double weight = 1;
    std::uint32_t relation = 0;
    std::uint16_t ends = 0;
    std::uint16_t column_bytes = 0;
  };
  static constexpr std::uint32_t kNoEnd = ~std::uint32_t{0};
  // Also adds its edges: from a `keyed` row to each of its links, or else between every two. An empty id is no link.
  void add_event(Event event, std::span<const std::string_view> ends, bool keyed, std::string_view columns);

  std::size_t size() const { return weights_.size(); }
  // Whether it is time to hand the batch on, for sources that have no natural chunks.
  bool full() const { return size() >= 16384 || long_ids_.size() + events_.size() >= kMiB / 2; }
  void clear();

  // Two keys an entry.
  const std::vector<std::uint64_t>& keys() const { return keys_; }
  const std::vector<double>& weights() const { return weights_; }
  // The id of each hashed key in turn, as take_text() reads them.
  std::string_view long_ids() const { return long_ids_; }
  // For each event: an Event, the place of each end among the keys or kNoEnd, and its encoded columns.
  std::string_view events() const { return events_; }

  // Calls visit(source, target, weight) for each entry.
  void for_each(const std::function<void(std::string_view, std::string_view, double)>& visit) const;

  // The id that an unhashed key holds. The view is into `key`.
  static std::string_view short_id(const std::uint64_t& key);

 private:
  void add_id(std::string_view id) {
    if (id.size() > 8 || id.back() == '\0') return add_long_id(id);
    std::uint64_t key = 0;
    if (id.size() >= 4) {  // two overlapping loads, in place of a loop or a call
      std::uint32_t low = 0;
      std::uint32_t high = 0;
      std::memcpy(&low, id.data(), 4);
      std::memcpy(&high, id.data() + id.size() - 4, 4);
      key = low | std::uint64_t{high} << (8 * (id.size() - 4));
    } else {
      for (std::size_t i = 0; i < id.size(); ++i) key |= std::uint64_t{static_cast<unsigned char>(id[i])} << (8 * i);
    }
    if ((key & kHashed) != 0) return add_long_id(id);
    keys_.push_back(key);
  }
  void add_long_id(std::string_view id);

  std::vector<std::uint64_t> keys_;
  std::vector<double> weights_;
  std::string long_ids_;
  std::string events_;
};

// Takes batches one at a time, in the input's order, from any thread.
using EdgeSink = std::function<void(const EdgeBatch&)>;

class FeatureLog;
class RelationLog;

// Anything that ingest can read a graph from: files, a Boost graph, a database's tables.
class EdgeSource {
 public:
  virtual ~EdgeSource() = default;

  // Called first, if at all. It reads as `options` say where its own are silent, and adds its own to them. `has_node`
  // tells which nodes are stored already, and may be empty. Both last until read() ends.
  virtual void join_store(ReadingOptions& /*options*/, const std::function<bool(std::string_view)>& /*has_node*/) {}
  // Called before read(), if relations are kept. Its tables and types of edge are to be declared to `log`.
  virtual void declare_relations(RelationLog& /*log*/) {}
  // The nodes' features go to `log`, now or by the end of read().
  virtual void read_features(const Context& /*context*/, FeatureLog& /*log*/) {}
  // Sends the whole graph to `sink`, once, holding at most kReaderMemory. Throws InputError, naming the place.
  virtual void read(const Context& context, const EdgeSink& sink) = 0;
  // What messages call it.
  virtual std::string name() const = 0;
  // After read(): kText or kUnsigned if it gave some ids that type, and whether it has warned of distances.
  virtual ValueType id_type() const { return ValueType::kUnknown; }
  virtual bool warned_of_distances() const { return false; }
  // Whether the options for files apply to it.
  virtual bool reads_files() const { return false; }
};

}  // namespace tvgraph
