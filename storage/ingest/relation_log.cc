#include "storage/ingest/relation_log.h"

#include <fmt/ranges.h>

#include "storage/base/buffer.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

constexpr std::string_view kUntyped = "edge";
constexpr std::size_t kLongestName = 200;

Phrase ingest_again() { return phrase("ingest all again with {}", option("replace")); }

std::string describe(const RelationInfo& table) {
  std::vector<std::string> parts = {table.keyed ? "a key" : "no key", table.timed ? "a time" : "no time"};
  for (const End& end : std::span(table.ends).subspan(table.keyed ? 1 : 0))
    parts.push_back(fmt::format("the link {} to {}", quote(end.name), quote(end.table)));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

RelationLog::RelationLog(const Database* database, const Catalog* stored, std::optional<bool> directed,
                         const Context& context)
    : database_(database), stored_(stored), context_(context), chosen_(directed), rows_(context.temp_dir()) {
  if (extends()) relations = stored->relations.value();
  for (std::uint32_t r = 0; r < relations.all.size(); ++r) places_[relations.all[r].name] = r;
  if (stored != nullptr && !relations.has_schema()) {
    const bool was_directed = std::ranges::count(relations.all, false, &RelationInfo::symmetric) > 0;
    if (directed && *directed != was_directed) {
      throw UsageError(phrase("the stored graph has {} direction, so these edges cannot be {}",
                              was_directed ? "a" : "no", option(*directed ? "directed" : "undirected")),
                       {"leave that out", ingest_again()});
    }
    chosen_ = was_directed;
  }
  directed_ = chosen_.value_or(false);
}

std::uint32_t RelationLog::add(RelationInfo relation) {
  if (relation.name.size() > kLongestName)
    throw InputError(fmt::format("the name {} is longer than the limit of 200 bytes", quote(relation.name)));
  if (relations.all.size() == kMostRelations) {
    throw InputError(fmt::format("there are more than the limit of {} of edge; the next is {}",
                                 counted(kMostRelations, "type"), quote(relation.name)),
                     {phrase("if that column is no type, give it with {}", option("edge_columns"))});
  }
  const auto place = places_[relation.name] = static_cast<std::uint32_t>(relations.all.size());
  relations.all.push_back(std::move(relation));
  return place;
}

void RelationLog::add_node_table(const std::string& name) {
  if (!relations.table_of(name)) relations.tables.push_back({name});
}

std::uint32_t RelationLog::declare_table(const RelationInfo& table) {
  if (stored_ != nullptr && !(extends() && stored_->relations.value().has_schema()))
    throw UsageError(phrase("the stored graph was made from edges, so it takes no {}", option("schema")),
                     {"give edges", ingest_again()});
  if (chosen_ == false)
    throw UsageError(phrase("a schema's links always have a direction; leave out {}", option("undirected")));
  has_tables_ = true;
  for (const End& end : table.ends) add_node_table(end.table);
  const auto found = places_.find(table.name);
  if (found == places_.end()) {
    if (std::max(relations.all.size() + 1, relations.tables.size()) > kMostTables)
      throw InputError("there are more than the limit of " + counted(kMostTables, "table"));
    return add(table);
  }
  const RelationInfo& stored = relations.all[found->second];
  const auto is_stored = [&](const End& end) {
    return std::ranges::any_of(stored.ends,
                               [&](const End& each) { return each.name == end.name && each.table == end.table; });
  };
  if (stored.keyed == table.keyed && stored.timed == table.timed && stored.ends.size() == table.ends.size() &&
      std::ranges::all_of(table.ends, is_stored))
    return found->second;
  throw InputError(fmt::format("the table {} has {}, but the stored one has {}", quote(table.name), describe(table),
                               describe(stored)),
                   {"describe it as before", ingest_again()});
}

std::uint32_t RelationLog::declare_edges(std::string_view type, bool timed) {
  if (!relations.all.empty() && relations.all[0].timed != timed) {
    throw UsageError(
        timed ? "the earlier edges have no times, and these have" : "the earlier edges have times, and these have none",
        {timed ? ingest_again() : phrase("name their column with {}", option("edge_time"))});
  }
  if (type.empty()) type = kUntyped;
  if (const auto found = places_.find(type); found != places_.end()) return found->second;
  return add({.name = std::string(type), .ends = {{"source"}, {"target"}}, .symmetric = !directed_, .timed = timed});
}

void RelationLog::require_room_for(std::string_view option_name) const {
  if (has_room()) return;
  throw UsageError(phrase("the stored graph has plain edges, so {} cannot hold for these", option(option_name)),
                   {"leave that out", ingest_again()});
}

void RelationLog::require_tables_if_stored() const {
  if (relations.has_schema() && !has_tables_)
    throw UsageError("the store holds tables, so new rows come as tables too",
                     {phrase("use {}", option("schema", "FILE"))});
}

void RelationLog::declare_direction(bool declared) {
  directed_ = chosen_.value_or(declared);
  if (declared && !directed_ && stored_ != nullptr && !std::exchange(dropped_direction_, true))
    context_.note("the stored graph has no direction, so that of these edges is dropped");
}

void RelationLog::declare_times(TimeKind kind, const Place& place) {
  if (relations.times != TimeKind::kNone && relations.times != kind) {
    throw InputError(
        place, fmt::format("these times are {}, and the earlier ones are {}", name_of(kind), name_of(relations.times)),
        {"write all the times one way"});
  }
  relations.times = kind;
}

FeatureLog& RelationLog::columns_of(std::string_view table) {
  if (!relations.has_schema()) table = "";
  if (const auto found = columns_.find(table); found != columns_.end()) return found->second;
  const auto stored = std::ranges::find_if(relations.all, [&](const RelationInfo& relation) {
    return relation.has_columns() && (table.empty() || relation.name == table);
  });
  FeatureLog& log = columns_
                        .try_emplace(std::string(table),
                                     stored != relations.all.end() ? read_feature_schema(*database_, stored->columns)
                                                                   : FeatureSchema(),
                                     context_)
                        .first->second;
  log.needs_columns = false;
  log.only_shown = only_shown;
  return log;
}

const FeatureLog* RelationLog::find_columns(std::string_view table) const {
  const auto found = columns_.find(relations.has_schema() ? table : "");
  return found != columns_.end() ? &found->second : nullptr;
}

void RelationLog::keep(const EdgeBatch::Event& event, std::span<const std::uint32_t> ends, std::string_view columns) {
  RelationInfo& relation = relations.all[event.relation];
  if (!relations.has_schema() && (ends[0] == ends[1] || (event.weight == 0 && !weights_are_distances)))
    return;  // as the graph drops it
  relation.weighted |= event.weight != 1 || weights_are_distances;
  rows_.put(event);
  rows_.append(ends.data(), ends.size_bytes());
  if (!columns.empty()) rows_.append(columns.data(), columns.size());
}

void RelationLog::record_plain(const EdgeBatch& batch, std::span<const std::uint32_t> numbers) {
  // Edges with no direction, type or time need no relation, since the graph has all that there is to them.
  if (!directed_ && !extends()) return;
  std::optional<std::uint32_t> relation;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (batch.weights()[i] == EdgeBatch::kNodeOnly) continue;
    if (!relation) relation = declare_edges("", false);
    keep({.weight = batch.weights()[i], .relation = *relation, .ends = 2}, numbers.subspan(2 * i, 2), {});
  }
}

void RelationLog::record(const EdgeBatch& batch, std::span<const std::uint32_t> numbers) {
  if (batch.events().empty()) return record_plain(batch, numbers);
  std::array<std::uint32_t, kMostLinks + 1> ends{};
  for (std::string_view rest = batch.events(); !rest.empty();) {
    const auto event = take<EdgeBatch::Event>(rest);
    for (std::size_t end = 0; end < event.ends; ++end) {
      const auto place = take<std::uint32_t>(rest);
      ends.at(end) = place == EdgeBatch::kNoEnd ? place : numbers[place];
    }
    keep(event, std::span(ends).first(event.ends), rest.substr(0, event.column_bytes));
    rest.remove_prefix(event.column_bytes);
  }
}

void RelationLog::replay(const std::function<Node()>& next_node, const std::function<void(const Row&)>& visit) const {
  constexpr std::uint64_t kPollEvery = 1 << 16;
  std::array<Node, kMostLinks + 1> nodes{};
  std::uint64_t begin = 0;
  std::uint64_t done = 0;
  for (const Epoch& epoch : epochs_) {
    const Buffer<Node> numbers(epoch.nodes);
    for (Node& number : numbers) number = next_node();
    for (SpillReader reader(rows_, std::exchange(begin, epoch.end), epoch.end, SpillReader::kDefaultBuffer);
         !reader.done();) {
      const auto event = reader.get<EdgeBatch::Event>();
      for (Node& node : std::span(nodes).first(event.ends)) {
        const auto number = reader.get<std::uint32_t>();
        node = number == EdgeBatch::kNoEnd ? kNoNode : numbers[number];
      }
      visit({event, std::span(nodes).first(event.ends), reader.take(event.column_bytes)});
      if (++done % kPollEvery != 0) continue;
      context_.throw_if_cancelled();
      context_.progress({"sorting rows", "rows", done});
    }
  }
}

}  // namespace tvgraph
