#include "storage/formats/graph/dot_edges.h"

#include "storage/base/bytes.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kSorterMemory = 4 * kMiB;

struct Statement {
  std::uint64_t place;  // among the edges
  std::uint64_t line;
  bool reversed;  // from the order of the ends in the key
  bool weight_is_own;
};

}  // namespace

void DotEdges::add(std::string_view source, std::string_view target, const EdgeAttributes& attributes,
                   std::uint64_t line) {
  if (!by_edge_ && (strict_ || attributes.key)) by_edge_.emplace(output_.reading().context, kSorterMemory);
  if (!by_edge_ || std::max(source.size(), target.size()) > kLongestId)
    return output_.edge(source, target, attributes.weight, line);
  const Statement statement = {count_++, line, !directed_ && target < source, attributes.weight_is_own};
  std::string key;
  append_text(key, statement.reversed ? target : source);
  append_text(key, statement.reversed ? source : target);
  if (!strict_) key += attributes.key ? "=" + *attributes.key : std::to_string(statement.place);
  by_edge_->add(key, std::string(bytes_of(statement)) + attributes.weight.value_or(""));
}

void DotEdges::finish() {
  if (!by_edge_) return;
  RecordSorter in_order(output_.reading().context, kSorterMemory);
  std::string last_key;
  std::string weight;
  Statement first{};
  const auto keep = [&] {
    if (last_key.empty()) return;
    std::string value(bytes_of(first));
    append_text(value, weight);
    in_order.add(bytes_of(big_endian(first.place)), value + last_key);
  };
  by_edge_->drain([&](std::string_view key, std::string_view value) {
    const auto statement = take<Statement>(value);
    if (key != last_key) {
      keep();
      last_key = key;
      first = statement;
    } else if (!statement.weight_is_own) {
      return;
    }
    first.line = statement.line;
    weight = value;
  });
  keep();
  in_order.drain([&](std::string_view /*place*/, std::string_view value) {
    const auto statement = take<Statement>(value);
    const std::string_view text = take_text(value);
    std::string_view source = take_text(value);
    std::string_view target = take_text(value);
    if (statement.reversed) std::swap(source, target);
    output_.edge(source, target, text.empty() ? std::nullopt : std::optional(text), statement.line);
  });
}

}  // namespace tvgraph::formats
