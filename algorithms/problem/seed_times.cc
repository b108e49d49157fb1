#include "algorithms/problem/seed_times.h"

#include "algorithms/learn_options.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/store/dictionary.h"
#include "storage/store/events.h"

namespace tvgraph {
namespace {

void warn_of_early_labels(const Store& store, const Relations& relations, const Seeds& seeds, const Context& context) {
  const std::optional<std::size_t> table = relations.find(seeds.table());
  if (!table || !relations.all[*table].timed) return;
  EventReader rows(store.database(), relations, {*table, 0});
  std::uint64_t early = 0;
  std::string example;
  seeds.for_each([&](const Seeds::Row& seed) {
    Event row;
    if (rows.seek(seed.node) != seed.node || !rows.next(row) || row.time <= seed.time || early++ > 0) return;
    example = fmt::format("{} is labelled as of {}, and its row is from {}",
                          quote(Dictionary(store.database(), store.graph()).id(seed.node)),
                          spelled({seed.time, seeds.times()}), spelled({row.time, seeds.times()}));
  });
  if (early == 0) return;
  context.warn(fmt::format("{} earlier than the node's own row: {}", counted(early, "label is", "labels are"), example),
               {"check both times and their zones, since a date alone is the midnight that starts it"});
}

}  // namespace

double check_times(const Store& store, const Seeds& seeds, const LearnOptions& options, const Context& context) {
  const std::optional<Relations>& relations = store.catalog().relations;
  const bool dated_rows = relations && relations->times != TimeKind::kNone;
  if (!seeds.timed()) {
    if (!options.label_delay.empty())
      throw UsageError(phrase("{} is for labels that have times", option("label_delay")),
                       {phrase("give them with {}", either_option("time_column", "at"))});
    if (dated_rows) {
      context.warn(
          "the rows have times and the labels have none, so later rows may give the labels away",
          {phrase("{}say when each label was due with {}", seeds.one_class() ? "add labels of other nodes, and " : "",
                  either_option("time_column", "at"))});
    }
    return 0;
  }
  if (options.method != Method::kAuto || options.epsilon) {
    throw UsageError(phrase("{} is for labels with no times, since it sees the whole graph at once",
                            options.method != Method::kAuto ? option("method", std::string(name_of(options.method)))
                                                            : option("epsilon")),
                     {"leave it out"});
  }
  if (seeds.one_class()) {
    throw InputError(fmt::format("every label is {}, so nothing shows what another node looks like at such a time",
                                 quote(seeds.classes()[0])),
                     {"add nodes that were not, each with its time"});
  }
  dated_rows ? warn_of_early_labels(store, *relations, seeds, context)
             : context.note("the store's rows have no times, so every label sees them all");
  return options.label_delay.empty() ? 0 : formats::parse_time_span("label_delay", options.label_delay, seeds.times());
}

}  // namespace tvgraph
