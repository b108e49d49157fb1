#include "storage/formats/graph/xml_graph.h"

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// Over the limit if `text` is, yet little to hold for each of many nested elements.
std::string bounded(std::string_view text) { return std::string(text.substr(0, kLongestId + 1)); }

}  // namespace

void XmlGraph::declare(Owner owner, std::string_view id, std::string_view name) {
  constexpr std::size_t kBytesPerEntry = 128;
  declared_bytes_ += kBytesPerEntry + id.size() + name.size();
  if (declared_bytes_ > 4 * kMiB)
    throw BadLine("the attributes take more than the limit of 4 MiB to declare; drop some");
  (owner == Owner::kNode ? node_attributes_ : edge_attributes_)[std::string(id)] = name.empty() ? id : name;
}

std::string_view XmlGraph::name_of(Owner owner, std::string_view id) const {
  const Names& names = owner == Owner::kNode ? node_attributes_ : edge_attributes_;
  const auto entry = names.find(id);
  return entry == names.end() ? id : entry->second;
}

std::string_view XmlGraph::name_of(std::string_view id) const {
  return open_.empty() ? id : name_of(open_.back().owner, id);
}

void XmlGraph::set(Owner owner, Values& values, std::string_view name, std::string_view value) {
  if (owner == Owner::kNode) {
    output_.set(values.node, name, value);
  } else if (output_.is_weight(name)) {
    values.weight = bounded(trim(value));
  }
}

void XmlGraph::set_default(Owner owner, std::string_view id, std::string_view value) {
  set(owner, defaults_, name_of(owner, id), value);
}

bool XmlGraph::wants(std::string_view name) {
  return !open_.empty() && (open_.back().owner == Owner::kNode ? output_.wants(name) : output_.is_weight(name));
}

void XmlGraph::set(std::string_view name, std::string_view value) {
  if (!open_.empty()) set(open_.back().owner, open_.back().values, name, value);
}

void XmlGraph::open(Owner owner, const XmlTag& tag) {
  open_.push_back(
      {owner, bounded(tag[owner == Owner::kNode ? "id" : "source"]), bounded(tag["target"]), defaults_, tag.line});
  // GEXF has a label and a weight in the tag itself, and some writers of GraphML do too.
  for (const char** pair = tag.attributes; *pair != nullptr; pair += 2) set(pair[0], pair[1]);
}

void XmlGraph::close() {
  const Element& element = open_.back();
  if (element.owner == Owner::kNode) {
    output_.node(element.id, element.line, element.values.node);
  } else {
    output_.edge(element.id, element.target, element.values.weight, element.line);
  }
  open_.pop_back();
}

}  // namespace tvgraph::formats
