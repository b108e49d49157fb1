// Every row goes into one sorter, once for each of its ends, and is merged from there with the stored lists. Keyed rows
// are first put in the order of their own nodes, which shows repeated keys and gives their table's features.
#include "storage/ingest/store_relations.h"

#include <set>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/ingest/check_links.h"
#include "storage/ingest/distances.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

struct ListKey {
  std::uint64_t list;  // the walk in 16 bits, the node in 32, and the time's first 16; big-endian
  std::uint64_t time;
};

std::uint64_t list_of(std::uint16_t walk, Node node) { return std::uint64_t{walk} << 32 | node; }

// The stored events of some walks, in order.
class StoredEvents {
 public:
  StoredEvents(const RelationJob& job, std::vector<Walk> some) : job_(job), walks_(std::move(some)) { advance(); }

  bool done() const { return place_ == walks_.size(); }
  Walk walk() const { return walks_[place_]; }

  void advance() {
    for (; !done(); ++place_, reader_.reset()) {
      if (reader_ && reader_->next(event)) return;
      const Node from = reader_ ? node + 1 : 0;
      if (!reader_) reader_.emplace(job_.database, job_.old.value(), walk());
      node = reader_->seek(from);
      if (node != kNoNode && reader_->seek(node) == node && reader_->next(event)) return;
    }
  }

  Node node = 0;
  Event event;

 private:
  const RelationJob& job_;
  std::vector<Walk> walks_;
  std::size_t place_ = 0;
  std::optional<EventReader> reader_;
};

class Writer {
 public:
  explicit Writer(const RelationJob& job)
      : job_(job), relations_(job.log.relations), lists_(job.context, job.context.workspace() / 5 * 2) {}

  Relations write() {
    write_schemas();
    RecordSorter keyed(job_.context, job_.context.workspace() / 5);
    SpillReader numbers(job_.numbering.numbers);
    job_.log.replay([&] { return numbers.get<Node>(); }, [&](const RelationLog::Row& row) { sort(row, keyed); });
    std::optional<KeyedTable> table;
    keyed.drain([&](std::string_view key, std::string_view row) {
      const std::uint64_t place = big_endian(load<std::uint64_t>(key.data()));
      if (table && table->relation != place >> 32) table->finish();
      if (!table || table->relation != place >> 32) table.emplace(*this, place >> 32);
      table->add(static_cast<Node>(place), row);
    });
    if (table) table->finish();
    merge();
    if (relations_.has_schema()) write_node_tables();
    return std::move(relations_);
  }

 private:
  // Merges one table's new rows with its stored ones, and lists them all anew.
  struct KeyedTable {
    KeyedTable(Writer& writer, std::size_t place)
        : owner(writer),
          job(writer.job_),
          relation(place),
          info(writer.relations_.all[place]),
          stored(job, job.old && place < job.old->all.size() ? std::vector{Walk{place, 0}} : std::vector<Walk>()) {
      if (!stored.done() && job.old.value().all[place].has_columns())
        stored_columns.emplace(job.database, job.old.value().all[place].columns);
      if (info.has_columns()) columns.emplace(job.database);
      info.rows = 0;
      for (End& end : info.ends) end.rows = 0;
      owner.relisted_.insert(place);
    }

    std::string_view stored_row() {
      return stored_columns ? stored_columns->encoded_row(stored.node).value_or("") : "";
    }

    void keep(Node node, Event event) {
      std::array<Node, kMostLinks + 1> nodes{node};
      for (std::size_t end = 1; end < info.ends.size(); ++end) nodes.at(end) = event.node_at(end);
      if (columns) columns->push(node, event.columns.empty() ? empty_feature_row() : event.columns);
      owner.list(relation, event, std::span(nodes).first(info.ends.size()));
    }

    void keep_stored_before(Node node) {
      for (; !stored.done() && stored.node < node; stored.advance())
        keep(stored.node, {.time = stored.event.time, .others = stored.event.others, .columns = stored_row()});
    }

    void add(Node node, std::string_view row) {
      const auto line = take<std::uint64_t>(row);
      if (node == last) {
        const RelationLog::Origin& origin = job.log.origins.at(static_cast<std::uint32_t>(relation));
        throw InputError(
            Place(origin.file, line),
            fmt::format("the table {} repeats the key {} of line {}, in {}", quote(info.name),
                        quote(Dictionary(job.database, job.ids).id(node).substr(info.name.size() + 1)), last_line,
                        origin.key),
            {"keep one row", "name a key that tells the rows apart", "if its rows are events, give it no key"});
      }
      last = node;
      last_line = line;
      Event event{.time = take<double>(row)};
      event.others = row.substr(0, (info.ends.size() - 1) * sizeof(Node));
      event.columns = row.substr(event.others.size());
      keep_stored_before(node);
      if (!stored.done() && stored.node == node) {
        if (stored.event.time != event.time || stored.event.others != event.others || stored_row() != event.columns)
          ++changed;
        stored.advance();
      }
      keep(node, event);
    }

    void finish() {
      keep_stored_before(kNoNode);
      if (columns) info.columns = columns->finish(job.log.find_columns(info.name)->schema);
      if (changed == 0) return;
      const bool timed = owner.relations_.times != TimeKind::kNone;
      job.context.say(
          timed ? Severity::kWarning : Severity::kNote,
          {Place(job.log.origins.at(static_cast<std::uint32_t>(relation)).file),
           fmt::format("replaced {} of the table {}{}", counted(changed, "stored row"), quote(info.name),
                       timed ? ", so questions about earlier times see the new values too" : ""),
           timed ? std::vector<Phrase>{"keep what changes in a table of dated events"} : std::vector<Phrase>()});
    }

    Writer& owner;
    const RelationJob& job;
    std::size_t relation;
    RelationInfo& info;
    StoredEvents stored;
    std::optional<FeatureReader> stored_columns;
    std::optional<FeatureWriter> columns;
    Node last = kNoNode;
    std::uint64_t last_line = 0;
    std::uint64_t changed = 0;
  };

  // A keyed table's is written again with its rows.
  void write_schemas() {
    std::map<const FeatureLog*, FeatureInfo> written;
    for (RelationInfo& relation : relations_.all) {
      const FeatureLog* log = job_.log.find_columns(relation.name);
      if (log == nullptr || log->schema.columns.empty() || (relation.keyed && relation.has_columns())) continue;
      if (!written.contains(log)) written[log] = FeatureWriter(job_.database).finish(log->schema);
      relation.columns = written[log];
    }
  }

  void sort(const RelationLog::Row& row, RecordSorter& keyed) {
    if (!relations_.all[row.event.relation].keyed) {
      const double weight =
          job_.distance_scale ? similarity_of(row.event.weight, *job_.distance_scale) : row.event.weight;
      const float stored = std::max(static_cast<float>(weight), std::numeric_limits<float>::min());
      return list(row.event.relation, {.time = row.event.time, .weight = stored, .columns = row.columns}, row.nodes);
    }
    bytes_.assign(bytes_of(row.event.line)).append(bytes_of(row.event.time));
    bytes_.append(bytes_of(row.nodes.data() + 1, row.nodes.size() - 1)).append(row.columns);
    keyed.add(bytes_of(big_endian(std::uint64_t{row.event.relation} << 32 | row.nodes[0])), bytes_);
  }

  // Adds a row to the list of each of its nodes.
  void list(std::size_t place, Event event, std::span<const Node> nodes) {
    RelationInfo& relation = relations_.all[place];
    if (relation.timed) {
      relation.first_time = relation.rows == 0 ? event.time : std::min(relation.first_time, event.time);
      relation.last_time = relation.rows == 0 ? event.time : std::max(relation.last_time, event.time);
    }
    ++relation.rows;
    std::array<Node, kMostLinks> others{};
    for (std::size_t end = 0; end < nodes.size(); ++end) {
      if (nodes[end] == kNoNode) continue;
      ++relation.ends[end].rows;
      std::ranges::copy(nodes.subspan(end + 1), std::ranges::copy(nodes.first(end), others.begin()).out);
      event.others = bytes_of(others.data(), nodes.size() - 1);
      const Walk walk{place, relation.symmetric ? 0 : end};
      encoded_.clear();
      EventFormat(relation, walk.end).append(event, encoded_);
      const std::uint64_t time = time_key(event.time);
      const ListKey key{big_endian(list_of(walk.number(), nodes[end]) << 16 | time >> 48), big_endian(time)};
      lists_.add(bytes_of(key).substr(0, relation.timed ? sizeof key : sizeof key.list), encoded_);
    }
  }

  // At equal times, the stored events come first.
  void merge() {
    constexpr std::size_t kMostCompared = 256;
    std::vector<Walk> kept = job_.old ? walks_of(*job_.old) : std::vector<Walk>();
    std::erase_if(kept, [&](const Walk& walk) { return relisted_.contains(walk.relation); });
    StoredEvents stored(job_, std::move(kept));
    EventWriter writer(job_.database);
    std::uint64_t done = 0;
    const auto push = [&](std::uint16_t walk, Node node, std::string_view event) {
      constexpr std::uint64_t kPollEvery = 1 << 16;
      writer.push(walk, node, event);
      if (++done % kPollEvery != 0) return;
      job_.context.throw_if_cancelled();
      job_.context.progress({"writing relations", "rows", done});
    };
    std::set<std::string, std::less<>> coinciding;  // the stored events of the node and the time that is being written
    std::uint64_t appended = 0, repeated = 0;
    const auto copy_stored_up_to = [&](std::pair<std::uint64_t, std::uint64_t> limit) {
      for (; !stored.done() &&
             std::pair(list_of(stored.walk().number(), stored.node), time_key(stored.event.time)) <= limit;
           stored.advance()) {
        encoded_.clear();
        EventFormat(relations_.all[stored.walk().relation], stored.walk().end).append(stored.event, encoded_);
        push(stored.walk().number(), stored.node, encoded_);
        if (stored.event.time != kAlways && time_key(stored.event.time) == limit.second &&
            coinciding.size() < kMostCompared)
          coinciding.insert(encoded_);
      }
    };
    std::pair<std::uint64_t, std::uint64_t> last;
    lists_.drain([&](std::string_view key, std::string_view event) {
      const std::uint64_t list = big_endian(take<std::uint64_t>(key)) >> 16;
      const std::pair place(list, key.empty() ? time_key(kAlways) : big_endian(take<std::uint64_t>(key)));
      if (std::exchange(last, place) != place) coinciding.clear();
      copy_stored_up_to(place);
      appended += relisted_.contains((list >> 32) / (kMostLinks + 1)) ? 0 : 1;
      repeated += coinciding.count(event);
      push(static_cast<std::uint16_t>(list >> 32), static_cast<Node>(list), event);
    });
    copy_stored_up_to({UINT64_MAX, 0});
    if (2 * repeated > appended)
      job_.context.warn(
          "most of the appended events were in the store already, with the same times and values, and now count twice",
          {phrase("if that was not meant, ingest all the files again with {}", option("replace"))});
    writer.finish(relations_);
    for (const RelationInfo& relation : relations_.all) relations_.fingerprint += relation.columns.fingerprint;
  }

  void write_node_tables() {
    Dictionary dictionary(job_.database, job_.ids);
    ColumnWriter<std::uint16_t> column(job_.database, Family::kRelations);
    for (NodeTable& table : relations_.tables) table.nodes = 0;
    for (Node node = 0; node < job_.ids.nodes; ++node) {
      const std::uint16_t table = relations_.table_of(dictionary.id(node)).value();
      ++relations_.tables[table].nodes;
      column.push(table);
    }
    relations_.node_tables = column.finish();
  }

  const RelationJob& job_;
  Relations relations_;
  RecordSorter lists_;
  std::set<std::size_t> relisted_;  // keyed relations, none of whose stored lists are kept
  std::string bytes_;
  std::string encoded_;
};

}  // namespace

Relations store_relations(const RelationJob& job) {
  job.database.upgrade();
  Relations relations = Writer(job).write();
  check_links(job, relations);
  return relations;
}

}  // namespace tvgraph
