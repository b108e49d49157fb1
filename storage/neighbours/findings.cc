#include "storage/neighbours/findings.h"

#include "storage/base/bytes.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph::neighbours {

void Findings::encode(Node row, std::span<const Neighbour> list, std::string& bytes) {
  bytes.append(bytes_of(big_endian(row))).append(bytes_of(static_cast<std::uint32_t>(list.size_bytes())));
  bytes.append(bytes_of(list.data(), list.size()));
}

void Findings::add(std::string_view encoded) {
  const std::lock_guard lock(mutex_);
  lists_.append(encoded.data(), encoded.size());
}

void Findings::drain(const Context& context, const std::function<void(Node, const Neighbour&)>& visit) const {
  RecordSorter by_row(context, context.workspace() / 2);
  for (SpillReader reader(lists_); !reader.done();) {
    const auto row = reader.get<Node>();
    by_row.add(bytes_of(row), reader.get_text());
  }
  by_row.drain([&](std::string_view row, std::string_view list) {
    while (!list.empty()) visit(big_endian(load<Node>(row.data())), take<Neighbour>(list));
  });
}

}  // namespace tvgraph::neighbours
