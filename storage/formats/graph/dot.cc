// Graphviz's DOT language. Boost.Graph's reader builds the whole graph in memory, so this one streams it instead.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <vector>

#include "storage/formats/format.h"
#include "storage/formats/graph/dot_edges.h"
#include "storage/formats/graph/dot_lexer.h"
#include "storage/formats/graph/output.h"

namespace tvgraph::formats {
namespace {

// Each of the things that the language makes a reader remember may take this much.
constexpr std::size_t kMostRemembered = 4 * kMiB;

std::size_t bytes_for(const std::string& id) { return 2 * sizeof(std::string) + id.size(); }

// What `node [...]` and `edge [...]` set, and what a statement's own list does.
struct Attributes {
  NodeValues node;
  EdgeAttributes edge;
};

// Stands for the node's own name in a label, until that is known. UTF-8 never holds it.
constexpr char kOwnName = '\xFE';

// The text that a label shows. Alone, \N is Graphviz's default, and so no label.
std::string unescaped_label(std::string_view label) {
  if (label == "\\N") return {};
  std::string text;
  for (std::size_t i = 0; i < label.size(); ++i) {
    const std::string_view ahead = label.substr(i);
    text += ahead.starts_with("\\N") ? kOwnName : label[i];
    i += ahead.starts_with("\\N") || ahead.starts_with("\\\\") ? 1 : (ahead.starts_with("&amp;") ? 4 : 0);
  }
  return text;
}

NodeValues with_own_name(NodeValues values, const std::string& id) {
  for (std::optional<std::string>* text : {&values.label, &values.name}) {
    for (std::size_t at = 0; *text && (at = (*text)->find(kOwnName, at)) != std::string::npos;)
      (*text)->replace(at, 1, (*text)->size() > kLongestId ? "?" : id);
  }
  return values;
}

// A node takes the defaults in force where it is first named, and a later statement overrides them. So when node
// attributes are wanted, nodes are remembered. Past the limit they are passed on as they come, which is the same as
// long as no default sets such an attribute.
class NodeTable {
 public:
  NodeTable(const DotLexer& lexer, GraphOutput& output)
      : lexer_(lexer),
        output_(output),
        streaming_(output.request().labels == nullptr && output.request().id_attribute.empty()) {}

  void mention(const std::string& id, const NodeValues& defaults, std::uint64_t line) {
    if (streaming_) {
      if (!defaults.label.value_or("").empty() || !defaults.name.value_or("").empty())
        lexer_.fail("the graph is too large for \"node [...]\" to set this attribute; set it on each node");
      return;
    }
    const auto [entry, added] = nodes_.try_emplace(id, Entry{defaults, line});
    if (!added) return;
    order_.push_back(&*entry);
    spend(sizeof *entry + bytes_for(id), defaults);
  }

  void state(const std::string& id, const NodeValues& values, std::uint64_t line) {
    if (streaming_) return output_.node(id, line, with_own_name(values, id));
    Entry& entry = nodes_.at(id);
    if (values.name) entry.values.name = values.name;
    if (values.label) entry = {{values.label, entry.values.name}, line};
    spend(0, values);
  }

  void flush() {
    for (const auto* entry : order_)
      output_.node(entry->first, entry->second.line, with_own_name(entry->second.values, entry->first));
    order_ = {};
    nodes_.clear();
    streaming_ = true;
  }

 private:
  struct Entry {
    NodeValues values;
    std::uint64_t line;
  };

  void spend(std::size_t bytes, const NodeValues& values) {
    bytes_ += bytes + values.label.value_or("").size() + values.name.value_or("").size();
    if (bytes_ > kMostRemembered) flush();
  }

  const DotLexer& lexer_;
  GraphOutput& output_;
  bool streaming_;
  std::map<std::string, Entry> nodes_;
  std::vector<const std::pair<const std::string, Entry>*> order_;
  std::size_t bytes_ = 0;
};

// The nodes of a subgraph or of one end of an edge, as long as all groups together stay within the limit.
class Group {
 public:
  explicit Group(std::size_t& total_bytes) : total_bytes_(&total_bytes) {}
  Group(Group&& other) noexcept
      : total_bytes_(other.total_bytes_),
        ids_(std::move(other.ids_)),
        bytes_(std::exchange(other.bytes_, 0)),
        whole_(other.whole_) {}
  ~Group() { *total_bytes_ -= bytes_; }

  bool whole() const { return whole_; }
  const std::vector<std::string>& ids() const { return ids_; }

  void add(const std::string& id) {
    if (!whole_) return;
    if (*total_bytes_ + bytes_for(id) > kMostRemembered) return forget();
    ids_.push_back(id);
    bytes_ += bytes_for(id);
    *total_bytes_ += bytes_for(id);
  }
  void add(const Group& other) {
    if (!other.whole_) forget();
    for (const std::string& id : other.ids_) add(id);
  }
  void drop_repeats() {
    std::sort(ids_.begin(), ids_.end());
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  }

 private:
  void forget() {
    whole_ = false;
    ids_ = std::vector<std::string>();
    *total_bytes_ -= std::exchange(bytes_, 0);
  }

  std::size_t* total_bytes_;
  std::vector<std::string> ids_;
  std::size_t bytes_ = 0;
  bool whole_ = true;
};

class DotReader {
 public:
  DotReader(Stream& stream, GraphOutput& output) : lexer_(stream), output_(output), nodes_(lexer_, output) {}

  void read() {
    for (bool first = true; first || lexer_.kind() != DotLexer::Kind::kEnd; first = false) {
      if (!first) output_.remark("several graphs, read as one");
      const bool strict = lexer_.take_if("strict");
      const bool directed = lexer_.take_if("digraph");
      if (!directed) lexer_.expect("graph");
      output_.declare_direction(directed);
      edges_ = std::make_unique<DotEdges>(output_, strict, directed);
      if (lexer_.kind() == DotLexer::Kind::kId) lexer_.take_id();
      Attributes defaults;
      read_block(defaults, nullptr, 1);
      edges_->finish();
      lexer_.take_if(";");
    }
    nodes_.flush();
  }

 private:
  // A subgraph with a name may be opened again, and still has its nodes and its defaults.
  struct Named {
    Group members;
    Attributes defaults;
  };

  void read_block(Attributes& defaults, Group* members, std::size_t depth) {
    if (depth > kDeepestNesting) lexer_.fail("subgraphs are nested deeper than the limit of 256");
    lexer_.expect("{");
    while (!lexer_.take_if("}")) {
      if (lexer_.take_if(";")) continue;
      if (lexer_.take_if("graph")) {
        read_attributes(nullptr, nullptr);
      } else if (lexer_.take_if("node")) {
        read_attributes(&defaults.node, nullptr);
      } else if (lexer_.take_if("edge")) {
        read_attributes(nullptr, &defaults.edge);
      } else {
        read_statement(defaults, members, depth);
      }
    }
  }

  void read_attributes(NodeValues* values, EdgeAttributes* edge) {
    while (lexer_.take_if("[")) {
      while (!lexer_.take_if("]")) {
        const std::string name = lexer_.take_id();
        const bool has_value = lexer_.take_if("=");
        const bool escaped = name == "label" && !lexer_.at_html();
        const std::string value = has_value ? lexer_.take_id() : "true";
        if (values != nullptr) output_.set(*values, name, escaped ? unescaped_label(value) : value);
        if (edge != nullptr && name == "key") edge->key = value.substr(0, kLongestId);
        if (edge != nullptr && output_.is_weight(name)) {
          edge->weight = value.empty() ? std::nullopt : std::optional(value.substr(0, kLongestId));
          edge->weight_is_own = true;
        }
        if (!lexer_.take_if(",")) lexer_.take_if(";");
      }
    }
  }

  // A node statement, an edge statement, a subgraph, or NAME = VALUE.
  void read_statement(const Attributes& defaults, Group* members, std::size_t depth) {
    constexpr std::size_t kLongestChain = 32768;
    const std::uint64_t line = lexer_.line();
    const bool subgraph = at_subgraph();
    std::vector<Group> ends;
    do {
      if (++open_ends_ > kLongestChain) lexer_.fail("a statement chains more than the limit of 32,768 edges; split it");
      ends.push_back(at_subgraph() ? read_subgraph(defaults, depth, !ends.empty())
                                   : read_nodes(defaults, ends.empty()));
      if (members != nullptr) members->add(ends.back());
    } while (lexer_.take_if("--"));
    open_ends_ -= ends.size();

    Attributes own = {.edge = {.weight = defaults.edge.weight}};
    read_attributes(ends.size() == 1 ? &own.node : nullptr, &own.edge);
    if (subgraph && ends.size() == 1) return;
    for (const Group& end : ends) {
      if (!end.whole()) lexer_.fail("a statement joins more nodes than the limit, about 25,000; split it");
    }
    if (ends.size() == 1) {
      for (const std::string& id : ends[0].ids()) nodes_.state(id, own.node, line);
    }
    for (std::size_t i = 1; i < ends.size(); ++i) join(ends[i - 1], ends[i], own.edge, line);
  }

  void join(const Group& sources, const Group& targets, const EdgeAttributes& attributes, std::uint64_t line) {
    if (sources.ids().empty() || targets.ids().empty()) {
      for (const Group* group : {&sources, &targets}) {
        for (const std::string& id : group->ids()) nodes_.state(id, {}, line);
      }
    }
    if (output_.request().edges == nullptr) return;
    for (const std::string& source : sources.ids()) {
      for (const std::string& target : targets.ids()) edges_->add(source, target, attributes, line);
    }
  }

  bool at_subgraph() const { return lexer_.at("subgraph") || lexer_.at("{"); }

  // NAME[:PORT[:COMPASS]], or several with commas between.
  Group read_nodes(const Attributes& defaults, bool starts_statement) {
    Group group(group_bytes_);
    do {
      const std::uint64_t line = lexer_.line();
      const std::string id = lexer_.take_id();
      if (std::exchange(starts_statement, false) && lexer_.take_if("=")) {
        lexer_.take_id();
        break;
      }
      while (lexer_.take_if(":")) lexer_.take_id();
      nodes_.mention(id, defaults.node, line);
      group.add(id);
    } while (lexer_.take_if(","));
    return group;
  }

  Group read_subgraph(const Attributes& outer, std::size_t depth, bool is_target) {
    Named* named =
        lexer_.take_if("subgraph") && lexer_.kind() == DotLexer::Kind::kId ? find_named(lexer_.take_id()) : nullptr;
    Attributes defaults = outer;
    if (named != nullptr) {
      if (named->defaults.edge.weight) defaults.edge.weight = named->defaults.edge.weight;
      if (named->defaults.node.label) defaults.node.label = named->defaults.node.label;
      if (named->defaults.node.name) defaults.node.name = named->defaults.node.name;
    }
    Group members(subgraph_bytes_);
    if (named == nullptr || lexer_.at("{")) read_block(defaults, &members, depth + 1);
    members.drop_repeats();
    if (named == nullptr) return members;
    named->defaults = changed(outer, defaults);
    named->members.add(members);
    if (!is_target && !lexer_.at("--")) return members;
    Group all(subgraph_bytes_);
    all.add(named->members);
    all.drop_repeats();
    return all;
  }

  static Attributes changed(const Attributes& before, Attributes after) {
    if (after.edge.weight == before.edge.weight) after.edge.weight.reset();
    if (after.node.label == before.node.label) after.node.label.reset();
    if (after.node.name == before.node.name) after.node.name.reset();
    return after;
  }

  // Null once there are too many to remember; such a subgraph counts as new each time.
  Named* find_named(const std::string& name) {
    constexpr std::size_t kMostNamed = 256;
    if (const auto entry = named_.find(name); entry != named_.end()) return &entry->second;
    if (named_.size() >= kMostNamed || name.size() > kLongestId) return nullptr;
    return &named_.emplace(name, Named{Group(named_bytes_), {}}).first->second;
  }

  DotLexer lexer_;
  GraphOutput& output_;
  NodeTable nodes_;
  std::unique_ptr<DotEdges> edges_;
  std::size_t group_bytes_ = 0;
  std::size_t subgraph_bytes_ = 0;
  std::size_t named_bytes_ = 0;
  std::size_t open_ends_ = 0;
  std::map<std::string, Named> named_;
};

void read_dot(Stream& stream, GraphOutput& output) { DotReader(stream, output).read(); }

// [strict] graph|digraph [NAME] {
bool looks_like_dot(const Head& head) {
  std::string_view text = head.body;
  std::string_view token = take_token(text);
  if (token == "strict") token = take_token(text);
  if (token != "graph" && token != "digraph") return false;
  return take_token(text) == "{" || take_token(text) == "{";
}

}  // namespace

const Format kDot = {.title = "DOT",
                     .names = "dot gv graphviz",
                     .extensions = "dot gv",
                     .has_signature = looks_like_dot,
                     .read_graph = read_dot,
                     .make_writer = make_dot_writer,
                     .node_attributes = true,
                     .edge_attributes = true};

}  // namespace tvgraph::formats
