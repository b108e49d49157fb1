#include "storage/ingest/id_spellings.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/sort/record_sorter.h"
#include "storage/store/dictionary.h"

namespace tvgraph {

bool review_id_spellings(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                         const Context& context) {
  Dictionary dictionary(database, graph);
  RecordSorter by_number(context, context.workspace() / 2);
  bool all_whole = true;
  dictionary.for_each([&](std::string_view id, Node /*number*/) {
    if (parse_plain_whole(id)) return;
    all_whole = false;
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
  if (split == 0) return all_whole;
  context.warn(
      Place(source.name()),
      fmt::format("{} are two nodes, though they spell one number{}", example,
                  split > 1 ? fmt::format(", as do {}", counted(split - 1, "other pair")) : ""),
      {source.reads_files() ? phrase("if they are one node, read the whole graph with {}", option("plain_numbers"))
                            : Phrase("if they are one node, give the ids one type")});
  return false;
}

}  // namespace tvgraph
