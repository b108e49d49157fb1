// tvgraph and the Boost Graph Library, both ways. It needs only Boost's headers.
//
//   boost::connected_components(store.graph(), components.data());  // a stored graph is a Boost graph
//   store.ingest(tvgraph::edges_of(graph));                         // any Boost graph can be stored
//   auto labels = tvgraph::learn_labels(graph, seeds);              // or labelled in one call
#pragma once

#include <boost/container_hash/hash.hpp>
#include <boost/graph/adjacency_iterator.hpp>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <boost/property_map/property_map.hpp>
#include <boost/range/iterator_range_core.hpp>

#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tvgraph/tvgraph.h"

namespace tvgraph {

// Equal to its own reverse.
struct StoredEdge {
  std::uint64_t source = 0;
  std::uint64_t target = 0;
  double weight = 0;

  friend bool operator==(const StoredEdge& a, const StoredEdge& b) {
    return (a.source == b.source && a.target == b.target) || (a.source == b.target && a.target == b.source);
  }
  friend bool operator!=(const StoredEdge& a, const StoredEdge& b) { return !(a == b); }
};

namespace detail {

// Iterators hold only numbers, so those on a search's stack pin nothing in the graph's cache.
template <bool kInward>
class IncidentEdges
    : public boost::iterator_facade<IncidentEdges<kInward>, StoredEdge, boost::forward_traversal_tag, StoredEdge> {
 public:
  IncidentEdges() = default;
  IncidentEdges(const StoredGraph& graph, std::uint64_t node, std::uint64_t rank)
      : graph_(&graph), node_(node), rank_(rank) {}

 private:
  friend class boost::iterator_core_access;

  StoredEdge dereference() const {
    const StoredGraph::Neighbour other = graph_->neighbour(node_, rank_);
    return kInward ? StoredEdge{other.node, node_, other.weight} : StoredEdge{node_, other.node, other.weight};
  }
  void increment() { ++rank_; }
  bool equal(const IncidentEdges& other) const { return rank_ == other.rank_; }

  const StoredGraph* graph_ = nullptr;
  std::uint64_t node_ = 0;
  std::uint64_t rank_ = 0;
};

// Each edge once, from its lower end.
class AllEdges : public boost::iterator_facade<AllEdges, StoredEdge, boost::forward_traversal_tag, StoredEdge> {
 public:
  AllEdges() = default;
  AllEdges(const StoredGraph& graph, std::uint64_t node) : graph_(&graph), edge_{node} { increment(); }

 private:
  friend class boost::iterator_core_access;

  StoredEdge dereference() const { return edge_; }
  void increment() {
    for (; edge_.source < graph_->node_count(); ++edge_.source, next_rank_ = 0) {
      for (const std::uint64_t count = graph_->neighbour_count(edge_.source); next_rank_ < count;) {
        const StoredGraph::Neighbour other = graph_->neighbour(edge_.source, next_rank_++);
        edge_ = {edge_.source, other.node, other.weight};
        if (edge_.source < edge_.target) return;
      }
    }
  }
  bool equal(const AllEdges& other) const {
    return edge_.source == other.edge_.source && next_rank_ == other.next_rank_;
  }

  const StoredGraph* graph_ = nullptr;
  StoredEdge edge_;
  std::uint64_t next_rank_ = 0;
};

struct WeightOf {
  double operator()(const StoredEdge& edge) const { return edge.weight; }
};

struct IdOf {
  std::string operator()(std::uint64_t node) const { return graph->id(node); }
  const StoredGraph* graph = nullptr;
};

}  // namespace detail
}  // namespace tvgraph

namespace boost {

template <>
struct graph_traits<tvgraph::StoredGraph> {
  struct traversal_category : virtual bidirectional_graph_tag,
                              virtual adjacency_graph_tag,
                              virtual vertex_list_graph_tag,
                              virtual edge_list_graph_tag {};
  using directed_category = undirected_tag;
  using edge_parallel_category = disallow_parallel_edge_tag;

  using vertex_descriptor = std::uint64_t;
  using edge_descriptor = tvgraph::StoredEdge;
  using vertices_size_type = std::uint64_t;
  using edges_size_type = std::uint64_t;
  using degree_size_type = std::uint64_t;

  using vertex_iterator = counting_iterator<std::uint64_t, use_default, std::ptrdiff_t>;
  using edge_iterator = tvgraph::detail::AllEdges;
  using out_edge_iterator = tvgraph::detail::IncidentEdges<false>;
  using in_edge_iterator = tvgraph::detail::IncidentEdges<true>;
  using adjacency_iterator =
      boost::adjacency_iterator<tvgraph::StoredGraph, vertex_descriptor, out_edge_iterator, std::ptrdiff_t>;

  static constexpr vertex_descriptor null_vertex() { return ~vertex_descriptor{0}; }
};

template <>
struct graph_traits<const tvgraph::StoredGraph> : graph_traits<tvgraph::StoredGraph> {};

template <>
struct property_map<tvgraph::StoredGraph, vertex_index_t> {
  using type = typed_identity_property_map<std::uint64_t>;
  using const_type = type;
};

template <>
struct property_map<tvgraph::StoredGraph, vertex_name_t> {
  using type = function_property_map<tvgraph::detail::IdOf, std::uint64_t, std::string>;
  using const_type = type;
};

template <>
struct property_map<tvgraph::StoredGraph, edge_weight_t> {
  using type = function_property_map<tvgraph::detail::WeightOf, tvgraph::StoredEdge, double>;
  using const_type = type;
};

template <class Tag>
struct property_map<const tvgraph::StoredGraph, Tag> : property_map<tvgraph::StoredGraph, Tag> {};

}  // namespace boost

namespace tvgraph {
namespace detail {

using Traits = boost::graph_traits<StoredGraph>;
template <class Iterator>
using Range = std::pair<Iterator, Iterator>;

}  // namespace detail

// ---- A StoredGraph is an undirected VertexListGraph, EdgeListGraph, BidirectionalGraph and AdjacencyGraph, with the
// readable properties vertex_index, vertex_name (its id) and edge_weight.

inline std::uint64_t num_vertices(const StoredGraph& graph) { return graph.node_count(); }
inline std::uint64_t num_edges(const StoredGraph& graph) { return graph.edge_count(); }
inline std::uint64_t source(const StoredEdge& edge, const StoredGraph& /*graph*/) { return edge.source; }
inline std::uint64_t target(const StoredEdge& edge, const StoredGraph& /*graph*/) { return edge.target; }
inline std::uint64_t degree(std::uint64_t node, const StoredGraph& graph) { return graph.neighbour_count(node); }
inline std::uint64_t out_degree(std::uint64_t node, const StoredGraph& graph) { return degree(node, graph); }
inline std::uint64_t in_degree(std::uint64_t node, const StoredGraph& graph) { return degree(node, graph); }

inline detail::Range<detail::Traits::vertex_iterator> vertices(const StoredGraph& graph) {
  return {std::uint64_t{0}, graph.node_count()};
}
inline detail::Range<detail::Traits::edge_iterator> edges(const StoredGraph& graph) {
  return {{graph, 0}, {graph, graph.node_count()}};
}
inline detail::Range<detail::Traits::out_edge_iterator> out_edges(std::uint64_t node, const StoredGraph& graph) {
  return {{graph, node, 0}, {graph, node, degree(node, graph)}};
}
inline detail::Range<detail::Traits::in_edge_iterator> in_edges(std::uint64_t node, const StoredGraph& graph) {
  return {{graph, node, 0}, {graph, node, degree(node, graph)}};
}
inline detail::Range<detail::Traits::adjacency_iterator> adjacent_vertices(std::uint64_t node,
                                                                           const StoredGraph& graph) {
  const auto out = out_edges(node, graph);
  return {{out.first, &graph}, {out.second, &graph}};
}

inline auto get(boost::vertex_index_t /*tag*/, const StoredGraph& /*graph*/) {
  return boost::property_map<StoredGraph, boost::vertex_index_t>::type();
}
inline auto get(boost::vertex_name_t /*tag*/, const StoredGraph& graph) {
  return boost::property_map<StoredGraph, boost::vertex_name_t>::type({&graph});
}
inline auto get(boost::edge_weight_t /*tag*/, const StoredGraph& /*graph*/) {
  return boost::property_map<StoredGraph, boost::edge_weight_t>::type();
}
template <class Tag, class Key>
auto get(Tag tag, const StoredGraph& graph, const Key& key) -> decltype(get(tag, graph)[key]) {
  return get(tag, graph)[key];
}

// ---- Any VertexListGraph that is also an EdgeListGraph or an IncidenceGraph. Direction is kept only if asked for.

// The weights of a graph that has none.
using UnitWeights = boost::static_property_map<double>;

namespace detail {

template <class Graph>
using Vertex = typename boost::graph_traits<Graph>::vertex_descriptor;

template <class Value>
std::string spell(const Value& value) {
  if constexpr (std::is_convertible_v<Value, std::string_view>) {
    return std::string(std::string_view(value));
  } else if constexpr (std::is_enum_v<Value>) {
    return std::to_string(+static_cast<std::underlying_type_t<Value>>(value));
  } else {
    static_assert(std::is_integral_v<Value>, "an id or a class is text, an integer or an enumerator");
    return std::to_string(+value);
  }
}

// Gives each vertex a number: itself when it is one, or else its place in vertices(graph).
template <class Graph>
class Numbers {
 public:
  explicit Numbers(const Graph& graph) {
    if constexpr (!std::is_integral_v<Vertex<Graph>>) {
      for (const auto& vertex : boost::make_iterator_range(vertices(graph))) places_->emplace(vertex, places_->size());
    }
  }

  auto operator()(const Vertex<Graph>& vertex) const {
    if constexpr (std::is_integral_v<Vertex<Graph>>) {
      return vertex;
    } else {
      const auto found = places_->find(vertex);
      if (found == places_->end()) throw InputError("a seed or an edge names a vertex that the graph lacks");
      return found->second;
    }
  }

 private:
  using Places = std::unordered_map<Vertex<Graph>, std::size_t, boost::hash<Vertex<Graph>>>;
  std::shared_ptr<Places> places_ = std::make_shared<Places>();
};

template <class Graph, class Visit>
void for_each_edge(const Graph& graph, const Visit& visit) {
  if constexpr (boost::is_edge_list_graph<Graph>::value) {
    for (const auto& edge : boost::make_iterator_range(edges(graph))) visit(edge, false);
  } else {
    for (const auto& vertex : boost::make_iterator_range(vertices(graph))) {
      for (const auto& edge : boost::make_iterator_range(out_edges(vertex, graph)))
        visit(edge, boost::is_undirected_graph<Graph>::value);
    }
  }
}

}  // namespace detail

// The graph, for GraphStore::ingest(); it must last until then. `weights` and `ids` are readable property maps, and an
// id is text or an integer.
template <class Graph, class Weights, class Ids>
Edges edges_of(const Graph& graph, Weights weights, Ids ids) {
  return [&graph, weights, ids](EdgeWriter& writer) {
    const auto id = [&](const detail::Vertex<Graph>& vertex) { return detail::spell(get(ids, vertex)); };
    detail::for_each_edge(graph, [&](const auto& edge, bool met_twice) {
      const std::string from = id(source(edge, graph));
      const std::string to = id(target(edge, graph));
      if (!met_twice || from <= to) writer.add_edge(from, to, static_cast<double>(get(weights, edge)));
    });
    for (const auto& vertex : boost::make_iterator_range(vertices(graph))) writer.add_node(id(vertex));
  };
}

// A vertex's id is its descriptor where that is an integer, or else its place in vertices(graph). The graph's own
// edge_weight counts only when it is passed, as it often means a distance, and tvgraph's weights are similarities.
template <class Graph, class Weights = UnitWeights>
Edges edges_of(const Graph& graph, Weights weights = UnitWeights(1)) {
  return edges_of(graph, weights, boost::make_function_property_map<detail::Vertex<Graph>>(detail::Numbers(graph)));
}

template <class Vertex, class Label>
struct VertexLabel {
  Vertex vertex;
  Status status;
  std::optional<Label> label;        // empty when unreached
  std::optional<double> confidence;  // beside a class
};

// Labels every vertex, in the order of vertices(graph), on a temporary store. `seeds` holds pairs of a vertex and its
// label, as a std::map does. Floating labels are regressed; strings, integers and enumerators are classes.
template <class Graph, class Seeds, class Weights = UnitWeights>
auto learn_labels(const Graph& graph, const Seeds& seeds, Weights weights = UnitWeights(1), LearnOptions options = {},
                  const Resources& resources = {}, Monitor* monitor = nullptr) {
  using Label = std::decay_t<decltype(std::begin(seeds)->second)>;
  constexpr Task kTask = std::is_floating_point_v<Label> ? Task::kRegress : Task::kClassify;
  if (options.task != Task::kAuto && options.task != kTask)
    throw UsageError("the labels' type sets the task: floating for regress, and any other for classify");
  options.task = kTask;

  GraphStore store;
  store.set_resources(resources);
  store.set_monitor(monitor);
  const detail::Numbers number(graph);
  store.ingest(edges_of(graph, weights, boost::make_function_property_map<detail::Vertex<Graph>>(number)));
  std::map<std::string, Label> classes;
  const auto write_seeds = [&](LabelWriter& writer) {
    for (const auto& seed : seeds) {
      const std::string id = detail::spell(number(seed.first));
      if constexpr (std::is_floating_point_v<Label>) {
        writer.add_value(id, static_cast<double>(seed.second));
      } else {
        writer.add_label(id, classes.try_emplace(detail::spell(seed.second), seed.second).first->first);
      }
    }
  };
  store.learn(write_seeds, options);

  std::vector<VertexLabel<detail::Vertex<Graph>, Label>> labels;
  std::unordered_map<std::string, std::size_t> places;
  for (const auto& vertex : boost::make_iterator_range(vertices(graph))) {
    places.emplace(detail::spell(number(vertex)), labels.size());
    labels.push_back({vertex, Status::kUnreached, std::nullopt, std::nullopt});
  }
  Result result = store.result(options.name);
  for (std::uint64_t index = 0; index < result.node_count(); ++index) {
    const NodeLabel row = result.at(index);
    auto& entry = labels[places.at(row.node)];
    entry.status = row.status;
    entry.confidence = row.confidence;
    if constexpr (std::is_floating_point_v<Label>) {
      if (row.value) entry.label = static_cast<Label>(*row.value);
    } else {
      if (!row.label.empty()) entry.label = classes.at(row.label);
    }
  }
  return labels;
}

}  // namespace tvgraph
