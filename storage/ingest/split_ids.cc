#include "storage/ingest/split_ids.h"

#include <fmt/core.h>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/sort/record_sorter.h"
#include "storage/store/dictionary.h"

namespace tvgraph {

void warn_of_split_ids(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                       const Context& context) {
  Dictionary dictionary(database, graph);
  RecordSorter by_number(context, context.workspace() / 2);
  dictionary.for_each([&](std::string_view id, Node /*number*/) {
    if (const std::optional<std::string> plain = respell_whole_number(id)) by_number.add(*plain, id);
  });

  std::uint64_t split = 0;
  std::string example;
  std::string last_plain;
  std::string last_id;
  by_number.drain([&](std::string_view plain, std::string_view id) {
    const bool again = plain == last_plain;
    if ((again || dictionary.number(plain)) && split++ == 0)
      example = fmt::format("{} and {}", quote(again ? last_id : plain), quote(id));
    last_plain = plain;
    last_id = id;
  });
  if (split == 0) return;
  context.warn(
      Place(source.name()),
      fmt::format("{} are two nodes, though they spell one number{}", example,
                  split > 1 ? fmt::format(", as do {}", counted(split - 1, "other pair")) : ""),
      {source.reads_files() ? phrase("if they are one node, read the whole graph with {}", option("plain_numbers"))
                            : Phrase("if they are one node, give the ids one type")});
}

}  // namespace tvgraph
