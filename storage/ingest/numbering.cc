#include "storage/ingest/numbering.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <limits>

#include "storage/base/text.h"
#include "storage/store/dictionary.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kLow32 = std::numeric_limits<std::uint32_t>::max();
// Enough stripes to share among many threads; few enough that each reads a cache line of state many times.
constexpr std::uint64_t kStripesByArcs = 128;
constexpr std::uint64_t kProgressInterval = 1 << 18;

// The distinct ids, rising. A node's place here is its "rank".
struct Census {
  std::uint64_t nodes = 0;
  std::uint64_t mentions = 0;
  Spill totals;        // a Sighting a node: its first provisional number, and all its mentions
  Spill provisionals;  // for each node: its id, its provisional numbers, and kEnd

  static constexpr std::uint64_t kEnd = ~std::uint64_t{0};
};

void require_few_enough(std::uint64_t nodes) {
  if (nodes > kMostNodes)
    throw InputError(
        fmt::format("the graph has {}, and the limit is {}", counted(nodes, "node"), with_commas(kMostNodes)));
}

Census take_census(RecordSorter& sightings, const Context& context) {
  Census census{.totals = Spill(context.temp_dir()), .provisionals = Spill(context.temp_dir())};
  std::string current;
  Sighting total{};
  const auto end_node = [&] {
    census.totals.put(total);
    census.provisionals.put(Census::kEnd);
    census.mentions += total.mentions;
    if (census.nodes++ % kProgressInterval == 0) context.progress({"sorting ids", "nodes", census.nodes});
  };
  sightings.drain([&](std::string_view id, std::string_view value) {
    const auto sighting = load<Sighting>(value.data());
    if (id != current) {
      if (!current.empty()) end_node();
      current = id;
      total = {sighting.provisional, 0};
      census.provisionals.put_text(id);
    }
    total.provisional = std::min(total.provisional, sighting.provisional);
    total.mentions += sighting.mentions;
    census.provisionals.put(sighting.provisional);
  });
  if (!current.empty()) end_node();
  require_few_enough(census.nodes);
  return census;
}

// Whether the nodes of over twice the mean degree hold a third of the arcs.
bool has_hubs(const Census& census) {
  std::uint64_t held = 0;
  for (SpillReader totals(census.totals); !totals.done();) {
    const std::uint64_t mentions = totals.get<Sighting>().mentions;
    if (mentions > 2 * census.mentions / census.nodes) held += mentions;
  }
  return 3 * held > census.mentions;
}

// Fills `by_rank` with rank << 32 | number.
void choose_numbers(const Census& census, std::uint64_t kept, NumberSorter<std::uint64_t>& by_rank,
                    const Context& context) {
  const bool by_degree = has_hubs(census);
  NumberSorter<Wide> order(context, context.workspace() / 2);  // tier : 32, first provisional number : 64, rank : 32
  SpillReader totals(census.totals);
  for (std::uint64_t rank = 0; rank < census.nodes; ++rank) {
    const auto [first, mentions] = totals.get<Sighting>();
    const std::uint64_t tier = by_degree && first >= kept ? kLow32 - std::min(mentions, kLow32 - 1) : 0;
    order.add({.low = first << 32 | rank, .high = tier << 32 | first >> 32});
  }
  std::uint64_t number = 0;
  order.drain([&](std::span<const Wide> nodes) {
    for (const Wide& node : nodes) by_rank.add(node.low << 32 | number++);
  });
}

class StripeCutter {
 public:
  StripeCutter(std::uint64_t mentions, const Geometry& geometry)
      : band_nodes_(geometry.band_nodes), target_(std::max(geometry.least_stripe_arcs, mentions / kStripesByArcs)) {}

  void add(Node node, std::uint64_t mentions, std::vector<Stripe>& stripes) {
    // A sliver at the end of a band would read as much of the state as a whole stripe, for far fewer arcs.
    const Node left = band_nodes_ - node % band_nodes_;
    if (left == band_nodes_ || (arcs_ >= target_ && 4 * left > stripes.back().rows)) {
      stripes.push_back({.first = node});
      arcs_ = 0;
    }
    ++stripes.back().rows;
    arcs_ += mentions;
  }

 private:
  Node band_nodes_;
  std::uint64_t target_;
  std::uint64_t arcs_ = 0;
};

// Rewrites both dictionaries with the new ids, which `fresh` has by their first provisional number. A value is the
// mentions and then the id.
void add_ids(Database& database, const GraphInfo& old, RecordSorter& fresh, StripeCutter& cutter, Numbering& numbering,
             const Context& context) {
  Dictionary dictionary(database, old);
  NumberToIdWriter number_to_id(database);
  for (Node node = 0; node < old.nodes; ++node) {
    if (node % kProgressInterval == 0) context.throw_if_cancelled();
    number_to_id.push(dictionary.id(node));
  }
  RecordSorter by_id(context, context.workspace() / 5);
  auto next = static_cast<Node>(old.nodes);
  fresh.drain([&](std::string_view /*first*/, std::string_view id) {
    cutter.add(next, take<std::uint64_t>(id), numbering.layout.stripes);
    number_to_id.push(id);
    numbering.fingerprint = XXH3_64bits_withSeed(id.data(), id.size(), numbering.fingerprint);
    by_id.add(id, bytes_of(next++));
  });
  numbering.number_to_id = number_to_id.finish();

  Spill sorted(context.temp_dir());
  by_id.drain([&](std::string_view id, std::string_view number) {
    sorted.put_text(id);
    sorted.put(load<Node>(number.data()));
  });
  IdToNumberWriter id_to_number(database);
  SpillReader added(sorted);
  std::string waiting(added.get_text());  // empty after the last
  const auto push_waiting = [&] {
    id_to_number.push(waiting, added.get<Node>());
    waiting = added.done() ? "" : added.get_text();
  };
  dictionary.for_each([&](std::string_view id, Node number) {
    if (number % kProgressInterval == 0) context.throw_if_cancelled();
    while (!waiting.empty() && waiting < id) push_waiting();
    id_to_number.push(id, number);
  });
  while (!waiting.empty()) push_waiting();
  numbering.id_to_number = id_to_number.finish();
}

}  // namespace

Numbering number_nodes(Database& database, RecordSorter& sightings, std::uint64_t kept, const Geometry& geometry,
                       const Context& context, std::uint64_t unseen_arcs) {
  const Census census = take_census(sightings, context);
  Numbering numbering{.nodes = census.nodes, .numbers = Spill(context.temp_dir())};
  NumberSorter<std::uint64_t> by_rank(context, context.workspace() / 5);
  choose_numbers(census, kept, by_rank, context);

  std::uint64_t done = 0;
  const auto report = [&] {
    if (done++ % kProgressInterval == 0) context.progress({"numbering", "steps", done, 2 * census.nodes});
  };
  RecordSorter by_number(context, context.workspace() / 3);  // to the mentions and the id
  NumberSorter<Wide> by_provisional(context, context.workspace() / 4);
  IdToNumberWriter id_to_number(database);
  SpillReader totals(census.totals);
  SpillReader provisionals(census.provisionals);
  std::string value;
  by_rank.drain([&](std::span<const std::uint64_t> nodes) {
    for (const std::uint64_t node : nodes) {
      const auto number = static_cast<Node>(node);
      const std::string_view id = provisionals.get_text();
      id_to_number.push(id, number);
      value.assign(bytes_of(totals.get<Sighting>().mentions)).append(id);
      by_number.add(bytes_of(big_endian(number)), value);
      for (std::uint64_t provisional = 0; (provisional = provisionals.get<std::uint64_t>()) != Census::kEnd;) {
        if (provisional >= kept) by_provisional.add({.low = number, .high = provisional});
      }
      report();
    }
  });
  numbering.id_to_number = id_to_number.finish();

  NumberToIdWriter number_to_id(database);
  StripeCutter cutter(census.mentions + unseen_arcs * census.nodes, geometry);
  by_number.drain([&](std::string_view key, std::string_view rest) {
    cutter.add(big_endian(load<Node>(key.data())), take<std::uint64_t>(rest) + unseen_arcs, numbering.layout.stripes);
    number_to_id.push(rest);
    numbering.fingerprint = XXH3_64bits_withSeed(rest.data(), rest.size(), numbering.fingerprint);
    report();
  });
  numbering.number_to_id = number_to_id.finish();

  by_provisional.drain([&](std::span<const Wide> entries) {
    for (const Wide& entry : entries) numbering.numbers.put(static_cast<Node>(entry.low));
  });
  return numbering;
}

Numbering extend_numbering(Database& database, const GraphInfo& old, RecordSorter& sightings, const Geometry& geometry,
                           const Context& context) {
  const Census census = take_census(sightings, context);
  Numbering numbering{old.nodes,        old.id_to_number,
                      old.number_to_id, {GraphReader(database, old).layout().stripes},
                      old.fingerprint,  Spill(context.temp_dir())};
  for (Stripe& stripe : numbering.layout.stripes) stripe.first_block = stripe.blocks = 0;
  // Calls visit(id, its provisional numbers' first and mentions), and then each(provisional) for them all.
  const auto for_each_id = [&](const auto& visit, const auto& each) {
    SpillReader totals(census.totals);
    for (SpillReader provisionals(census.provisionals); !provisionals.done();) {
      visit(provisionals.get_text(), totals.get<Sighting>());
      for (std::uint64_t provisional = 0; (provisional = provisionals.get<std::uint64_t>()) != Census::kEnd;)
        each(provisional);
    }
  };

  constexpr Node kNew = ~Node{0};
  Spill found(context.temp_dir());
  RecordSorter fresh(context, context.workspace() / 5);
  Dictionary before(database, old);
  for_each_id(
      [&](std::string_view id, const Sighting& total) {
        const Node number = before.number(id).value_or(kNew);
        found.put(number);
        if (number != kNew) return;
        fresh.add(bytes_of(big_endian(total.provisional)), std::string(bytes_of(total.mentions)).append(id));
        ++numbering.nodes;
      },
      [](std::uint64_t /*provisional*/) {});
  require_few_enough(numbering.nodes);
  StripeCutter cutter(2 * old.edges, geometry);
  if (numbering.nodes > old.nodes) add_ids(database, old, fresh, cutter, numbering, context);

  NumberSorter<Wide> by_provisional(context, context.workspace() / 4);
  Dictionary after(database, {.id_to_number = numbering.id_to_number});
  SpillReader numbers(found);
  Node number = 0;
  for_each_id(
      [&](std::string_view id, const Sighting& /*total*/) {
        number = numbers.get<Node>();
        if (number == kNew) number = after.number(id).value();
      },
      [&](std::uint64_t provisional) { by_provisional.add({.low = number, .high = provisional}); });
  by_provisional.drain([&](std::span<const Wide> entries) {
    for (const Wide& entry : entries) numbering.numbers.put(static_cast<Node>(entry.low));
  });
  return numbering;
}

}  // namespace tvgraph
