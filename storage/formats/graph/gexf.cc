// GEXF 1.0 to 1.3: <attribute> declares an attribute, and <attvalue> gives it a value. Time is ignored.
#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/xml_graph.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Owner = XmlGraph::Owner;

class GexfHandler final : public XmlHandler {
 public:
  GexfHandler(const std::string& file, GraphOutput& output) : file_(file), output_(output), graph_(output) {}

  bool start(const XmlTag& tag) override {
    if (tag.name == "node" || tag.name == "edge") {
      graph_.open(tag.name == "node" ? Owner::kNode : Owner::kEdge, tag);
      if (!lists_.empty()) ++lists_.back().found;
    } else if (tag.name == "attvalue") {
      const std::string_view name = graph_.name_of(tag.find("for").value_or(tag["id"]));  // "id" in version 1.0
      graph_.set(name, tag["value"]);
      if (graph_.wants(name) && (tag.find("start") || tag.find("timestamp"))) {
        output_.remark("of a value that changes over time, the last is taken");
      }
    } else if (tag.name == "nodes" || tag.name == "edges") {
      lists_.push_back({parse_whole(tag["count"]), 0, tag.line});
    } else if (tag.name == "graph") {
      output_.declare_direction(tag["defaultedgetype"] == "directed");
    } else if (tag.name == "attributes") {
      owner_ = tag["class"] == "edge" ? Owner::kEdge : Owner::kNode;
    } else if (tag.name == "attribute") {
      attribute_ = tag["id"];
      graph_.declare(owner_, attribute_, tag["title"]);
    }
    return tag.name == "default";
  }

  void end(std::string_view name, std::string_view text) override {
    if (name == "node" || name == "edge") graph_.close();
    if (name == "default") graph_.set_default(owner_, attribute_, trim(text));
    if (name == "nodes" || name == "edges") end_list(name);
  }

 private:
  struct List {
    std::optional<std::uint64_t> declared;
    std::uint64_t found;
    std::uint64_t line;
  };

  // The count is only a hint to readers, and the closing tags show that the file is whole.
  void end_list(std::string_view name) {
    const List list = lists_.back();
    lists_.pop_back();
    if (!list.declared || list.declared == list.found || !lists_.empty() || output_.request().edges == nullptr) return;
    output_.reading().context.warn(
        Place(file_, list.line),
        fmt::format("declares {} {}, but has {}", with_commas(*list.declared), name, with_commas(list.found)));
  }

  const std::string& file_;
  GraphOutput& output_;
  XmlGraph graph_;
  std::vector<List> lists_;
  Owner owner_ = Owner::kNode;
  std::string attribute_;
};

void read_gexf(Stream& stream, GraphOutput& output) {
  GexfHandler handler(stream.name(), output);
  read_xml(stream, "gexf", handler);
}

bool looks_like_gexf(const Head& head) { return head.xml_root() == "gexf"; }

}  // namespace

const Format kGexf = {.title = "GEXF",
                      .names = "gexf",
                      .extensions = "gexf",
                      .has_signature = looks_like_gexf,
                      .read_graph = read_gexf,
                      .node_attributes = true,
                      .edge_attributes = true};

}  // namespace tvgraph::formats
