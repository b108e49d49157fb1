#include "storage/formats/graph/output.h"

#include <fmt/format.h>

#include <utility>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/formats/graph/renamer.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph::formats {
namespace {

std::string_view checked_text(std::string_view text, std::string_view role) {
  if (text.find(kUndecodable) == kNowhere) return text;
  throw BadLine(fmt::format("{} holds binary data", role));
}

}  // namespace

std::uint64_t node_number(std::string_view text, std::uint64_t count, std::uint64_t first) {
  const std::optional<std::uint64_t> number = parse_whole(text);
  if (number && *number >= first && *number - first < count) return *number;
  throw BadLine(fmt::format("{} is not a node; the header declares {}, numbered from {}", quote(text),
                            with_commas(count), first));
}

GraphOutput::GraphOutput(std::string file, GraphRequest request, Reading& reading)
    : file_(std::move(file)),
      request_(std::move(request)),
      reading_(reading),
      bad_(file_, reading),
      numbers_(reading.options.decimal) {
  if (!request_.id_attribute.empty()) renamer_ = std::make_unique<Renamer>(file_, reading.context);
  if (!request_.distances && names_distance(request_.weight_attribute))
    warn_of_distances(file_, "the attribute " + quote(request_.weight_attribute), reading);
}

GraphOutput::~GraphOutput() = default;

bool GraphOutput::is_weight(std::string_view attribute) const {
  if (request_.unweighted) return false;
  if (!request_.weight_attribute.empty()) return attribute == request_.weight_attribute;
  if (request_.distances && is_one_of(attribute, "distance length")) return true;
  return attribute == "weight" || attribute == "Weight" || attribute == "WEIGHT";
}

bool GraphOutput::wants(std::string_view attribute) {
  constexpr std::size_t kMostRemembered = 16;
  if (attribute.empty() || (request_.labels == nullptr && !renamer_)) return false;
  const std::string_view shown = attribute.substr(0, kLongestId);
  if (attributes_.size() < kMostRemembered &&
      std::find(attributes_.begin(), attributes_.end(), shown) == attributes_.end()) {
    attributes_.emplace_back(shown);
  }
  return attribute == request_.label_attribute || attribute == request_.id_attribute;
}

void GraphOutput::set(NodeValues& values, std::string_view attribute, std::string_view value) {
  if (!wants(attribute)) return;
  // Cut short, so that nested nodes hold little, yet still over the limit.
  value = value.substr(0, kLongestId + 1);
  if (attribute == request_.label_attribute) values.label = value;
  if (attribute == request_.id_attribute) values.name = value;
}

void GraphOutput::node(std::string_view id, std::uint64_t line, const NodeValues& values) {
  try {
    checked_id(checked_text(id, "the node"), "the node");
    if (values.name && !values.name->empty()) {
      renamer_->name(id, checked_id(checked_text(*values.name, "the name"), "the name"), line);
      name_found_ = true;
    }
    if (request_.labels == nullptr)
      return renamer_ ? renamer_->hold(id, id, EdgeBatch::kNodeOnly, line) : send_edge(id, id, EdgeBatch::kNodeOnly);
    if (!values.label) return;
    if (!values.label->empty()) checked_id(checked_text(*values.label, "the label"), "the label");
    label_found_ = true;
    if (renamer_) return renamer_->hold(id, *values.label, 0, line);
    (*request_.labels)({id, *values.label, line});
  } catch (const BadLine& fault) {
    bad_.add(line, fault.message());
  }
}

void GraphOutput::edge(std::string_view source, std::string_view target, std::optional<std::string_view> weight,
                       std::uint64_t line) {
  if (request_.edges == nullptr) return;
  try {
    checked_id(checked_text(source, "the source"), "the source");
    checked_id(checked_text(target, "the target"), "the target");
    const bool weighted = weight && !request_.unweighted;
    const double value = weighted ? read_weight(trim(*weight), numbers_) : 1;
    count_edges(1, weighted);
    return renamer_ ? renamer_->hold(source, target, value, line) : send_edge(source, target, value);
  } catch (const BadLine& fault) {
    bad_.add(line, fault.message());
  }
}

void GraphOutput::edge(std::string_view source, std::string_view target, double weight, std::uint64_t line) {
  try {
    count_edges(1, !request_.unweighted);
    send_edge(checked_id(source, "the source"), checked_id(target, "the target"),
              request_.unweighted ? 1 : checked_weight(weight));
  } catch (const BadLine& fault) {
    bad_.add(line, fault.message());
  }
}

void GraphOutput::typed_edge(std::string_view source, std::string_view type, std::string_view target,
                             std::uint64_t line) {
  if (request_.edges == nullptr || reading_.relations == nullptr || !reading_.relations->has_room())
    return edge(source, target, std::nullopt, line);
  try {
    const IdSpelling ids(reading_);
    const std::array ends = {ids.of(checked_text(source, "the source")), ids.of(checked_text(target, "the target"))};
    count_edges(1, false);
    batch_.add_event({.line = line, .relation = reading_.relations->declare_edges(type, false)},
                     std::array<std::string_view, 2>{ends[0], ends[1]}, false, {});
    if (batch_.full()) flush();
  } catch (const BadLine& fault) {
    bad_.add(line, fault.message());
  }
}

void GraphOutput::declare_direction(bool directed) {
  if (request_.edges == nullptr) return;
  flush();
  reading_.declare_direction(directed);
  if (directed) remark("directed");
}

void GraphOutput::numbered_nodes(std::uint64_t first, std::uint64_t count, std::string_view prefix) {
  constexpr std::uint64_t kPollEvery = 1 << 16;
  for (std::uint64_t i = 0; i < count && request_.edges != nullptr; ++i) {
    if (i % kPollEvery == 0) reading_.context.throw_if_cancelled();
    node(std::string(prefix) + std::to_string(first + i), 0);
  }
}

void GraphOutput::check_declared_nodes(std::uint64_t nodes, std::uint64_t edges, std::uint64_t line) const {
  if (nodes > kMostDeclaredNodes) {
    fail_at(file_, line,
            fmt::format("declares {}, over the limit of {}; is the header right?", counted(nodes, "node"),
                        with_commas(kMostDeclaredNodes)));
  }
  if (edges < nodes && nodes > 2 * edges + kMostUnlistedNodes) {
    fail_at(file_, line,
            fmt::format("declares {} for {}, and at most {} may have no edge; is the header right?",
                        counted(nodes, "node"), counted(edges, "edge"), with_commas(kMostUnlistedNodes)));
  }
}

void GraphOutput::send_edge(std::string_view source, std::string_view target, double weight) {
  if (reading_.options.plain_numbers) {
    batch_.add_edge(plainly_spelled(source), plainly_spelled(target), weight);
  } else {
    batch_.add_edge(source, target, weight);
  }
  if (batch_.full()) flush();
}

void GraphOutput::flush() {
  reading_.context.throw_if_cancelled();
  if (batch_.size() > 0) (*request_.edges)(batch_);
  batch_.clear();
}

void GraphOutput::remark(std::string_view text) {
  if (!contains(remarks_, text)) remarks_.append("; ").append(text);
}

void GraphOutput::count_edges(std::uint64_t edges, bool weighted) {
  edges_ += edges;
  if (weighted) weighted_edges_ += edges;
}

std::string GraphOutput::describe_weights() const {
  if (weighted_edges_ == 0) return "unweighted";
  if (weighted_edges_ == edges_) return "weighted";
  return fmt::format("weighted, with 1 for {} that the file gives none", counted(edges_ - weighted_edges_, "edge"));
}

void GraphOutput::fail_no_attribute(const std::string& name, std::string_view option_name) const {
  std::string known;
  for (const std::string& attribute : attributes_) known += (known.empty() ? "" : ", ") + quote(attribute);
  const std::string fault =
      name.empty() ? "is a graph, not a table of labels" : "no node has the attribute " + quote(name);
  if (known.empty())
    throw InputError(Place(file_), phrase("{}; its nodes have no attributes for {}", fault, option(option_name)));
  throw InputError(Place(file_), fault, {phrase("give {} one of {}", option(option_name), known)});
}

void GraphOutput::finish(std::string_view format) {
  bad_.report();
  if (request_.labels != nullptr && !label_found_) fail_no_attribute(request_.label_attribute, "label_attribute");
  if (renamer_ && !name_found_) fail_no_attribute(request_.id_attribute, "id_attribute");
  if (!request_.weight_attribute.empty() && weighted_edges_ == 0) {
    throw InputError(Place(file_), phrase("no edge has the attribute {} that {} names",
                                          quote(request_.weight_attribute), option("weight")));
  }
  if (renamer_) {
    renamer_->release(request_.edges != nullptr, [&](std::string_view first, std::string_view second, double weight,
                                                     std::uint64_t line) {
      request_.edges != nullptr ? send_edge(first, second, weight) : (*request_.labels)({first, second, line});
    });
  }
  if (request_.edges == nullptr) return;
  flush();
  reading_.context.note(Place(file_), fmt::format("{}; {}{}", format, describe_weights(), remarks_));
}

}  // namespace tvgraph::formats
