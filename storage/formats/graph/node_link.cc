// Graphs in JSON: {"nodes": [{"id": ...}], "links": [{"source": ..., "target": ...}]}, as NetworkX, D3 and Cytoscape
// write them; or the links alone, in an array or one a line, as pandas writes records.
#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/json_events.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/spilled_texts.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph::formats {
namespace {

using Text = std::optional<std::string>;

// A node or a link.
struct Item {
  Text id;
  Text name;
  NodeValues values;
  Text source;
  Text target;
  Text weight;
  Text value;  // D3's weight
  std::size_t numbered_ends = 0;
  std::uint64_t line = 0;
};

void put(Spill& spill, const Text& text) {
  spill.put(text.has_value());
  if (text) spill.put_text(*text);
}

Text get(SpillReader& reader) { return reader.get<bool>() ? Text(reader.get_text()) : std::nullopt; }

// A link's ends are its nodes' ids, or in D3's older files their places in the list. Only the whole file tells which,
// so both lists wait on disk.
class Lists {
 public:
  Lists(std::string file, GraphOutput& output)
      : file_(std::move(file)),
        output_(output),
        context_(output.reading().context),
        nodes_(context_.temp_dir()),
        links_(context_.temp_dir()),
        ids_(context_.temp_dir()) {}

  void add_node(const Item& node) {
    const std::string id = node.id.value_or(node.name.value_or(""));
    ids_.push_back(id);
    with_id_ += node.id ? 1 : 0;
    numbers_as_ids_ = numbers_as_ids_ || (node.id && all_digits(id));
    nodes_.put(node.line);
    put(nodes_, node.values.label);
    put(nodes_, node.values.name);
  }

  void add_link(const Item& link) {
    if (!link.source || !link.target) {
      return output_.bad_lines().add(link.line,
                                     {.fault = "the link lacks a \"source\" or a \"target\"",
                                      .remedies = {"give each link both", "from pandas, write orient=\"records\""}});
    }
    const auto place = [](const std::string& end) { return parse_whole(end).value_or(~std::uint64_t{0}); };
    last_place_ = std::max(
        {last_place_, place(*link.source), place(*link.target), link.numbered_ends == 2 ? 0 : ~std::uint64_t{0}});
    links_.put(link.line);
    for (const Text& text : {link.source, link.target, link.weight ? link.weight : link.value}) put(links_, text);
  }

  void send() {
    if (ids_.size() == 0 && links_.size() == 0 && output_.bad_lines().count() == 0)
      throw InputError(Place(file_), "is JSON with no list of \"links\" or \"edges\"",
                       {"write it with networkx.node_link_data", "export it as CSV"});
    const bool by_place = !numbers_as_ids_ && last_place_ < ids_.size();
    const bool unnamed = by_place && with_id_ == 0 && !names_differ();
    if (by_place && links_.size() > 0)
      output_.remark(unnamed ? "the nodes are numbered from 0" : "the links give the nodes' places in their list");
    const auto id_at = [&](std::uint64_t place) { return unnamed ? std::to_string(place) : ids_[place]; };
    std::uint64_t place = 0;
    for (SpillReader reader(nodes_); !reader.done();) {
      const auto line = reader.get<std::uint64_t>();
      output_.node(id_at(place++), line, {get(reader), get(reader)});
    }
    const auto node_of = [&](const Text& end) {
      return by_place ? id_at(parse_whole(end.value()).value()) : end.value();
    };
    for (SpillReader reader(links_); !reader.done();) {
      const auto line = reader.get<std::uint64_t>();
      const std::string source = node_of(get(reader));
      const std::string target = node_of(get(reader));
      output_.edge(source, target, get(reader), line);
    }
  }

 private:
  bool names_differ() const {
    RecordSorter names(context_, kReaderMemory / 4);
    for (std::uint64_t i = 0; i < ids_.size(); ++i) names.add(ids_[i], "");
    bool differ = true;
    std::string last;
    names.drain([&](std::string_view name, std::string_view /*nothing*/) {
      differ = differ && name != last;
      last = name;
    });
    return differ;
  }

  std::string file_;
  GraphOutput& output_;
  const Context& context_;
  Spill nodes_;
  Spill links_;
  SpilledTexts ids_;  // or names, for nodes that have none
  std::uint64_t with_id_ = 0;
  std::uint64_t last_place_ = 0;  // the largest end, if all are whole numbers
  bool numbers_as_ids_ = false;
};

class NodeLinkReader final : public JsonHandler {
 public:
  // With `one_a_line`, each value at the top is a link.
  NodeLinkReader(Lists& lists, GraphOutput& output, bool one_a_line)
      : lists_(lists), output_(output), within_{one_a_line ? Within::kLinks : Within::kTop} {}

  void value(std::string_view key, Type type, std::string_view text, std::uint64_t line) override {
    const bool opens = type == Type::kObject || type == Type::kArray;
    Within inner = Within::kOther;
    switch (within_.back()) {
      case Within::kTop:
        inner = type == Type::kArray ? Within::kLinks : Within::kGraph;
        break;
      case Within::kGraph:
        if (key == "directed" && !opens) output_.declare_direction(text == "true");
        if (type == Type::kObject && is_one_of(key, "graph elements")) inner = Within::kGraph;
        if (type == Type::kArray && is_one_of(key, "nodes vertices")) inner = Within::kNodes;
        if (type == Type::kArray && is_one_of(key, "links edges")) inner = Within::kLinks;
        if (type == Type::kArray && key == "adjacency")
          throw BadLine("is NetworkX's adjacency_data", {"write node_link_data"});
        break;
      case Within::kNodes:
      case Within::kLinks:
        is_node_ = within_.back() == Within::kNodes;
        item_ = {.line = line};
        position_ = 0;
        inner = Within::kItem;
        if (!opens && is_node_) take("id", type, text);
        if (!opens) end_item();
        break;
      case Within::kItem:
      case Within::kAttributes:
        if (type == Type::kObject && is_one_of(key, "data attributes")) inner = Within::kAttributes;
        if (type == Type::kArray && is_one_of(key, "id source target")) {  // a tuple of Python's
          inner = Within::kTuple;
          tuple_key_ = key;
          tuple_.clear();
        }
        if (!opens) take(key.empty() ? key_by_position() : key, type, text);
        break;
      case Within::kTuple:
        if (opens || tuple_.size() > kLongestId) throw BadLine("an id is a nested or a long list");
        tuple_.append(tuple_.empty() ? "" : ", ").append(text);
        break;
      case Within::kOther:
        break;
    }
    if (opens) within_.push_back(inner);
  }

  void end() override {
    if (within_.back() == Within::kTuple) take(tuple_key_, Type::kText, "(" + tuple_ + ")");
    if (within_.back() == Within::kItem) end_item();
    within_.pop_back();
  }

 private:
  enum class Within { kTop, kGraph, kNodes, kLinks, kItem, kAttributes, kTuple, kOther };

  // In ["a", "b", 2.5].
  std::string_view key_by_position() {
    constexpr std::array<std::string_view, 4> kKeys = {"source", "target", "weight", ""};
    const std::size_t position = std::min(position_++, kKeys.size() - 1);
    return is_node_ ? (position == 0 ? "id" : "") : kKeys.at(position);
  }

  void take(std::string_view key, Type type, std::string_view text) {
    if (type == Type::kNull) return;
    text = text.substr(0, kLongestId + 1);
    if (is_node_) {
      if (key == "id" || (key == "key" && !item_.id)) item_.id = text;
      if (key == "name") item_.name = text;
      return output_.set(item_.values, key, text);
    }
    if (key.size() > kKiB) return;
    const bool is_source = key == "source" || (!item_.source && key != "start" && names_role(key, Role::kSource));
    const bool is_target = key == "target" || (!item_.target && key != "end" && names_role(key, Role::kTarget));
    if (is_source || is_target) {
      (is_source ? item_.source : item_.target) = text;
      item_.numbered_ends += type == Type::kNumber ? 1 : 0;
    } else if (output_.is_weight(key)) {
      item_.weight = text;
    } else if (key == "value" && type == Type::kNumber && output_.request().weight_attribute.empty()) {
      item_.value = text;
    }
  }

  void end_item() {
    output_.reading().context.throw_if_cancelled();
    is_node_ ? lists_.add_node(item_) : lists_.add_link(item_);
  }

  Lists& lists_;
  GraphOutput& output_;
  std::vector<Within> within_;
  Item item_;
  bool is_node_ = false;
  std::size_t position_ = 0;
  std::string tuple_key_;
  std::string tuple_;
};

void read_node_link(Stream& stream, GraphOutput& output) {
  std::string_view head = trim(stream.peek(Stream::kBlock));
  const std::string_view first = trim(take_line(head));
  const bool one_a_line = first.starts_with('{') && first.ends_with('}') && !contains(first, "\"nodes\"") &&
                          !contains(first, "\"links\"") && !contains(first, "\"edges\"");
  Lists lists(stream.name(), output);
  NodeLinkReader reader(lists, output, one_a_line);
  read_json(stream, reader);
  lists.send();
}

bool looks_like_json(const Head& head) {
  std::string_view text = head.lowered;
  if (text.starts_with('[')) text = trim(text.substr(1));
  if (text.starts_with('[') && head.extension == "json") return true;
  if (!text.starts_with('{')) return false;
  text.remove_prefix(1);
  return take_token(text).starts_with('"') && take_token(text) == ":";
}

}  // namespace

const Format kJson = {.title = "JSON",
                      .names = "json jsonl node-link",
                      .has_signature = looks_like_json,
                      .read_graph = read_node_link,
                      .node_attributes = true,
                      .edge_attributes = true};

}  // namespace tvgraph::formats
