#include "storage/formats/graph/renamer.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/reading.h"

namespace tvgraph::formats {

void Renamer::fail_shared(std::string_view name, std::uint64_t line) const {
  fail_at(file_, line,
          phrase("two nodes would be called {}; give {} one that is unique", quote(name), option("id_attribute")));
}

void Renamer::name(std::string_view id, std::string_view name, std::uint64_t line) {
  constexpr std::size_t kBytesPerNode = 140;  // in the two hash tables
  const auto [entry, added] = names_.try_emplace(std::string(id));
  if (!added) taken_.erase(entry->second);
  entry->second = name;
  if (!taken_.insert(entry->second).second) fail_shared(name, line);
  bytes_ += kBytesPerNode + id.size() + name.size();
  if (bytes_ > kReaderMemory / 2) {
    fail_at(file_, line,
            phrase("{} can name about {} of this file; leave it out to use the ids", option("id_attribute"),
                   counted(names_.size(), "node")));
  }
}

void Renamer::hold(std::string_view first, std::string_view second, double weight, std::uint64_t line) {
  held_.put(line);
  held_.put(weight);
  held_.put_text(first);
  held_.put_text(second);
}

std::string Renamer::renamed(std::string_view id, std::uint64_t line) const {
  std::string name(id);
  if (const auto entry = names_.find(name); entry != names_.end()) return entry->second;
  if (taken_.contains(id)) fail_shared(id, line);
  return name;
}

void Renamer::release(bool second_is_node, const Visit& visit) {
  for (SpillReader reader(held_); !reader.done();) {
    context_.throw_if_cancelled();
    const auto line = reader.get<std::uint64_t>();
    const auto weight = reader.get<double>();
    const std::string first = renamed(reader.get_text(), line);
    const std::string_view second = reader.get_text();
    visit(first, second_is_node ? renamed(second, line) : std::string(second), weight, line);
  }
}

}  // namespace tvgraph::formats
