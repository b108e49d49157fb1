#include "storage/store/check.h"

#include <xxhash.h>

#include <bit>
#include <cmath>
#include <utility>

#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/events.h"
#include "storage/store/feature_table.h"
#include "storage/store/graph_reader.h"
#include "storage/store/result_table.h"

namespace tvgraph {
namespace {

// Two sets are compared by the sums of their members' hashes, which needs no memory and no order.
std::uint64_t hash_of(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

class Checker {
 public:
  Checker(const Store& store, const Context& context)
      : database_(store.database()), info_(store.graph()), context_(context) {}

  void dictionaries() const {
    Dictionary dictionary(database_, info_);
    std::uint64_t balance = 0;
    std::string last;
    dictionary.for_each([&](std::string_view id, Node number) {
      expect(id > last, "ids are out of order");
      last = id;
      balance += hash_of(id, number);
    });
    for (Node node = 0; node < info_.nodes; ++node) balance -= hash_of(dictionary.id(node), node);
    expect(balance == 0, "the two dictionaries disagree");
  }

  void adjacency() const {
    const GraphReader graph(database_, info_);
    ColumnReader<double> degrees(database_, info_.degrees);
    ColumnReader<std::uint32_t> neighbours(database_, info_.neighbours);
    ColumnReader<Node> components(database_, info_.component);
    Node next_node = 0;
    Node next_component = 0;
    std::uint64_t arcs = 0;
    std::uint64_t balance = 0;
    for (const Stripe& stripe : graph.layout().stripes) {
      context_.throw_if_cancelled();
      expect(stripe.first == next_node, "the stripes leave a gap");
      next_node = stripe.end();
      std::vector<Node> component(stripe.rows);
      for (Node i = 0; i < stripe.rows; ++i) {
        component[i] = components[stripe.first + i];
        expect(component[i] <= next_component, "components are out of order");
        next_component = std::max(next_component, component[i] + 1);
      }
      std::vector<double> degree(stripe.rows);
      std::vector<std::uint32_t> count(stripe.rows);
      graph.for_each_arc(stripe, [&](Node row, Node column, float weight) {
        expect(row < stripe.end() && column < info_.nodes && row != column && weight > 0, "an arc is out of range");
        degree[row - stripe.first] += weight;
        ++count[row - stripe.first];
        const std::array edge = {std::min(row, column), std::max(row, column), std::bit_cast<Node>(weight),
                                 component[row - stripe.first]};
        const std::uint64_t hash = XXH3_64bits(edge.data(), sizeof edge);
        balance += row < column ? hash : -hash;
      });
      for (Node i = 0; i < stripe.rows; ++i) {
        const Node node = stripe.first + i;
        expect(count[i] == neighbours[node] && std::abs(degree[i] - degrees[node]) <= 1e-6 * degree[i],
               "a degree disagrees with the arcs");
        arcs += count[i];
      }
      context_.progress({"checking", "arcs", arcs, 2 * info_.edges});
    }
    expect(balance == 0, "an arc lacks its reverse, or joins two components");
    expect(next_node == info_.nodes && arcs == 2 * info_.edges && next_component == info_.components,
           "the catalog's counts are wrong");
  }

  void features(const FeatureInfo& features) const {
    const FeatureSchema schema = read_feature_schema(database_, features);
    expect(!schema.columns.empty() && schema.user_columns() == features.columns, "the features have the wrong columns");
    const std::uint32_t end = schema.columns.back().first + schema.columns.back().width();
    FeatureReader reader(database_, features);
    std::uint64_t nodes = 0;
    std::uint64_t entries = 0;
    for (Node node = 0; node < info_.nodes; ++node) {
      const auto row = reader.row(node);
      if (!row) continue;
      ++nodes;
      entries += row->size();
      for (std::size_t i = 0; i < row->size(); ++i) {
        const FeatureEntry& entry = (*row)[i];
        expect(entry.index < end && !std::isinf(entry.value) && (i == 0 || (*row)[i - 1].index < entry.index),
               "a row of features is impossible");
      }
    }
    expect(nodes == features.nodes && entries == features.entries, "the features have the wrong size");
  }

  // Each row must be in the list of each of its nodes, and those lists must be in order of time.
  void relation(const Relations& relations, std::size_t place) const {
    const RelationInfo& relation = relations.all[place];
    if (relation.has_columns()) features(relation.columns);
    std::uint64_t balance = 0;
    std::vector<Node> nodes(relation.ends.size());
    for (std::size_t end = 0; end < (relation.symmetric ? 1 : nodes.size()); ++end) {
      EventReader reader(database_, relations, {place, end});
      std::uint64_t rows = 0;
      for (Node node = reader.seek(0); node != kNoNode; node = reader.seek(node + 1)) {
        context_.throw_if_cancelled();
        reader.seek(node);
        double time = kAlways;
        for (Event event; reader.next(event); ++rows) {
          expect(std::exchange(time, event.time) <= event.time && event.weight > 0, "events are out of order");
          for (std::size_t other = 0; other < nodes.size(); ++other)
            nodes[other] = other == end ? node : event.node_at(other);
          expect(std::ranges::all_of(nodes, [&](Node each) { return each < info_.nodes || each == kNoNode; }),
                 "an event is out of range");
          const bool first = relation.symmetric ? nodes[0] < nodes[1]
                                                : std::ranges::count(std::span(nodes).first(end), kNoNode) ==
                                                      std::ssize(std::span(nodes).first(end));
          if (relation.symmetric) std::ranges::sort(nodes);
          const std::uint64_t hash = hash_of(bytes_of(nodes.data(), nodes.size()), time_key(time));
          balance += first ? hash * (nodes.size() - std::ranges::count(nodes, kNoNode) - 1) : -hash;
        }
      }
      expect(rows == relation.ends[end].rows * (relation.symmetric ? 2 : 1), "a relation has the wrong size");
    }
    expect(balance == 0, "a row is missing from the list of one of its nodes");
  }

  void node_tables(const Relations& relations) const {
    Dictionary dictionary(database_, info_);
    ColumnReader<std::uint16_t> tables(database_, relations.node_tables);
    for (Node node = 0; node < info_.nodes; ++node)
      expect(relations.table_of(dictionary.id(node)) == tables[node], "a node is in the wrong table");
  }

  void result(const ResultInfo& result) const {
    expect(result.nodes == info_.nodes || (result.stale && result.nodes < info_.nodes), "a result has the wrong size");
    ResultReader reader(database_, result);
    expect(reader.classes().size() == result.classes, "a result has the wrong classes");
    for (Node node = 0; node < result.nodes; ++node) {
      const ResultRow row = reader.row(node);
      expect(row.status <= NodeStatus::kOtherTable && row.status != NodeStatus::kNew && std::isfinite(row.value) &&
                 row.label < std::max(result.classes, 1U),
             "a result has an impossible row");
    }
  }

 private:
  void expect(bool holds, const char* damage) const {
    if (!holds) database_.report_damage(damage);
  }

  const Database& database_;
  const GraphInfo& info_;
  const Context& context_;
};

}  // namespace

void check_store(const Store& store, const Context& context) {
  store.database().verify_files();
  const Checker checker(store, context);
  checker.dictionaries();
  checker.adjacency();
  if (const std::optional<FeatureInfo>& features = store.catalog().features) checker.features(*features);
  if (const std::optional<Relations>& relations = store.catalog().relations) {
    for (std::size_t place = 0; place < relations->all.size(); ++place) checker.relation(*relations, place);
    if (relations->has_schema()) checker.node_tables(*relations);
  }
  for (const auto& [name, result] : store.catalog().results) checker.result(result);
}

}  // namespace tvgraph
