#include "storage/ingest/check_links.h"

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/store/dictionary.h"

namespace tvgraph {
namespace {

struct Matches {
  std::uint64_t found = 0;
  std::uint64_t absent = 0;
  Node last_absent = 0;
  Node a_key = kNoNode;
};

Matches match(const RelationJob& job, const Relations& relations, Walk link, std::size_t table) {
  EventReader linked(job.database, relations, link);
  EventReader keys(job.database, relations, {table, 0});
  Matches matches{.a_key = keys.seek(0)};
  for (Node node = linked.seek(0); node != kNoNode; node = linked.seek(node + 1)) {
    const bool found = keys.seek(node) == node;
    ++(found ? matches.found : matches.absent);
    if (!found) matches.last_absent = node;
  }
  return matches;
}

}  // namespace

void check_links(const RelationJob& job, Relations& relations) {
  if (!relations.has_schema()) return;
  Dictionary dictionary(job.database, job.ids);
  for (const Walk walk : walks_of(relations)) {
    RelationInfo& relation = relations.all[walk.relation];
    End& end = relation.ends[walk.end];
    const std::optional<std::size_t> table = relations.find(end.table);
    if (!table || (relation.keyed && walk.end == 0)) continue;
    job.context.throw_if_cancelled();
    const Matches matches = match(job, relations, walk, *table);
    const auto origin = job.log.origins.find(static_cast<std::uint32_t>(walk.relation));
    if (std::exchange(end.absent, matches.absent) >= matches.absent || origin == job.log.origins.end()) continue;
    const auto key_of = [&](Node node) { return std::string(dictionary.id(node).substr(end.table.size() + 1)); };
    const std::string link = fmt::format("the link {} of the table {}", quote(end.name), quote(relation.name));
    if (matches.found > 0) {
      job.context.warn(
          Place(origin->second.file),
          fmt::format("{} names {} that the table {} lacks, such as {}; each becomes a node with no features", link,
                      counted(matches.absent, "key"), quote(end.table), quote(key_of(matches.last_absent))));
      continue;
    }
    const RelationLog::Origin::Example& first = origin->second.first_links.at(walk.end);
    const std::string value = first.id.substr(std::min(first.id.size(), end.table.size() + 1));
    const std::string key = matches.a_key == kNoNode ? "" : key_of(matches.a_key);
    std::vector<Phrase> remedies = {"link it to the right table"};
    if (respell_whole_number(value) || respell_whole_number(key))
      remedies.push_back(phrase("if 7.0 and 007 mean 7, use {}", option("plain_numbers")));
    throw InputError(
        Place(origin->second.file, first.line),
        fmt::format("{} matches no key of the table {}: it has {} here, and {}", link, quote(end.table), quote(value),
                    key.empty() ? "that table has no rows" : "the keys are such as " + quote(key)),
        remedies);
  }
}

}  // namespace tvgraph
