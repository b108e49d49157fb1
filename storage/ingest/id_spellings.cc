#include "storage/ingest/id_spellings.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/sort/record_sorter.h"
#include "storage/store/dictionary.h"

namespace tvgraph {

namespace {

// "1.23457E+17", as spreadsheets and pandas write a long id that became a float.
bool is_rounded(std::string_view id) {
  constexpr std::size_t kFewestDigits = 5;
  const std::size_t mark = id.size() > kFewestDigits + 4 ? id.size() - 4 : 0;
  return mark > 0 && id[1] == '.' && (id.substr(mark, 2) == "e+" || id.substr(mark, 2) == "E+") &&
         parse_number(id) >= 1e11;
}

}  // namespace

ValueType review_id_spellings(const Database& database, const GraphInfo& graph, const EdgeSource& source,
                              const Context& context) {
  Dictionary dictionary(database, graph);
  RecordSorter by_number(context, context.workspace() / 2);
  ValueType type = ValueType::kWhole;
  bool negative = false;
  std::string rounded;
  dictionary.for_each([&](std::string_view id, Node /*number*/) {
    negative = negative || id[0] == '-';
    if (parse_plain_whole(id)) return;
    type = type != ValueType::kText && parse_plain_unsigned(id) ? ValueType::kUnsigned : ValueType::kText;
    if (rounded.empty() && is_rounded(id)) rounded = id;
    if (const std::optional<std::string> plain = respell_whole_number(id)) by_number.add(*plain, id);
  });

  if (!rounded.empty()) {
    context.warn(Place(source.name()),
                 fmt::format("the id {} is a float, which may have lost its last digits", quote(rounded)),
                 {"keep the ids as whole numbers or as text from their source on"});
  }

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
  if (split == 0) return type == ValueType::kUnsigned && negative ? ValueType::kText : type;
  context.warn(
      Place(source.name()),
      fmt::format("{} are two nodes, though they spell one number{}", example,
                  split > 1 ? fmt::format(", as do {}", counted(split - 1, "other pair")) : ""),
      {source.reads_files() ? phrase("if they are one node, read the whole graph with {}", option("plain_numbers"))
                            : Phrase("if they are one node, give the ids one type")});
  return ValueType::kText;
}

}  // namespace tvgraph
