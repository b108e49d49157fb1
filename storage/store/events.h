#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"

// The stored rows of relations. Each is listed under every node that it joins, by time, so that all that a node has
// seen up to some time is the start of one list.
namespace tvgraph {

// Limits. docs/reference/tables.md states them.
inline constexpr std::size_t kMostTables = 200;
inline constexpr std::size_t kMostRelations = 2000;
inline constexpr std::size_t kMostLinks = 16;        // of one table
inline constexpr std::size_t kLongestEvent = 60000;  // bytes of encoded columns

inline constexpr Node kNoNode = ~Node{0};

// The rows of one relation, as seen from one of its ends.
struct Walk {
  std::uint16_t number() const { return static_cast<std::uint16_t>(relation * (kMostLinks + 1) + end); }
  friend auto operator<=>(const Walk&, const Walk&) = default;

  std::size_t relation = 0;
  std::size_t end = 0;
};

// By rising number. A symmetric relation has one.
std::vector<Walk> walks_of(const Relations& relations);

// One row, in the list of one of its ends. It owns nothing.
struct Event {
  // The node at any other end, or kNoNode.
  Node node_at(std::size_t end) const { return load<Node>(others.data(), end - (end > own_end ? 1 : 0)); }

  double time = kAlways;
  float weight = 1;
  std::size_t own_end = 0;
  std::string_view others;   // the nodes at the other ends, in order
  std::string_view columns;  // an encoded row of features, or empty
};

// Which parts the events of a walk have. A keyed row's own list has no columns, since its features are those.
struct EventFormat {
  EventFormat(const RelationInfo& relation, std::size_t own_end);

  void append(const Event& event, std::string& bytes) const;
  // Removes the first event from `bytes`.
  Event take(std::string_view& bytes) const;

  std::size_t end;
  std::size_t others;
  bool timed;
  bool weighted;
  bool has_columns;
};

class EventWriter {
 public:
  explicit EventWriter(Database& database) : table_(database, Family::kRelations) {}

  // By rising walk, node and time.
  void push(std::uint16_t walk, Node node, std::string_view encoded_event);
  // Sets the events' table and the fingerprint.
  void finish(Relations& relations);

 private:
  void flush(bool continues);

  TableWriter table_;
  std::string blob_;
  std::size_t list_ = 0;  // where the last list's header is
  std::uint16_t walk_ = 0;
  Node node_ = 0;
  std::uint32_t serial_ = 0;
  std::uint64_t fingerprint_ = 0;
};

// The lists of one walk. It holds one block, so it is quick when nodes are asked for in rising order. For one thread.
class EventReader {
 public:
  EventReader(const Database& database, const Relations& relations, Walk walk);

  // Starts that node's list, and returns the first node from it on that has one, or kNoNode.
  Node seek(Node node);
  // The list's next event, which is valid until the call after.
  bool next(Event& event) {
    if (events_.empty() && !next_part()) return false;
    event = format_.take(events_);
    return true;
  }

 private:
  bool load_block(Node node, std::uint32_t serial);
  bool next_part();

  const Database& database_;
  Table table_;
  std::uint16_t walk_;
  EventFormat format_;
  Blob blob_;
  std::string_view lists_;   // the rest of the block, from the current list on
  std::string_view events_;  // the rest of that list
  Node from_ = kNoNode;      // no list from this node on lies before `lists_`
  Node ended_ = kNoNode;     // there is no list from this node on
  Node last_ = 0;
  std::uint32_t serial_ = 0;
  bool continues_ = false;  // the block's last list goes on in the next
  bool in_last_ = false;
};

}  // namespace tvgraph
