#include "algorithms/prediction/explanation.h"
#include "plugin/core/rows/predicted_rows.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

void validate(const QueryOptions& options) {
  if (options.ids && options.ids->size() != 1) throw UsageError("an explanation is of one node, or of all");
  for (const auto& [given, name] :
       {std::pair(!options.node_list.empty(), "node_list"), std::pair(!options.time_column.empty(), "time_column"),
        std::pair(options.scores, "scores"), std::pair(options.top.has_value(), "top")}) {
    if (given) throw UsageError(phrase("{} has no use in an explanation", option(name)));
  }
}

std::optional<std::size_t> class_named(const Model& model, const std::optional<std::string>& name) {
  if (!name) return std::nullopt;
  if (model.classes.empty())
    throw UsageError(phrase("{} is for classes, and this result has real values", option("class")));
  const auto found = std::ranges::find(model.classes, *name);
  if (found != model.classes.end()) return found - model.classes.begin();
  throw InputError(fmt::format("the result has no class {}; it has {}, such as {}", quote(*name),
                               counted(model.classes.size(), "class", "classes"), quote(model.classes[0])));
}

std::vector<Contribution> of_node(core::PredictedRows& stream, const std::string& id,
                                  std::optional<std::size_t> of_class) {
  const std::optional<Node> node = stream.view.number(id);
  if (!node) throw NotFound("the graph has no node " + quote(id));
  if (!stream.view.is_of_table(*node))
    throw InputError(
        fmt::format("the model labels the table {}, and {} is not of it", quote(stream.model.table), quote(id)));
  Predictor& predictor = stream.predictor.value();
  Explanation explanation = std::move(
      explain_nodes(predictor, std::array{*node}, std::vector(stream.at ? 1 : 0, stream.at.value_or(0)), of_class)[0]);
  if (explanation.parts.empty())
    throw InputError(fmt::format("the model has nothing to go on for {}, so there is no score to explain", quote(id)));
  predictor.warn_of_strange_rows();
  const bool is_seed = predictor.result() != nullptr && predictor.result()->row(*node).seed();
  stream.context.note(fmt::format("the parts add up to {}{}", explanation.of,
                                  is_seed ? ", as the model sees it; the node is a seed, and keeps its label" : ""));
  return std::move(explanation.parts);
}

}  // namespace

RowStream GraphStore::contributions(const PredictOptions& options) const {
  validate(options.query);
  auto stream = std::make_unique<core::PredictedRows>(*impl_, options);
  const std::optional<std::size_t> of_class = class_named(stream->model, options.query.ranked_class);
  const bool of_all = !options.query.ids;
  const auto parts =
      std::make_shared<std::vector<Contribution>>(of_all ? rank_parts(stream->predictor.value(), stream->at, of_class)
                                                         : of_node(*stream, options.query.ids.value()[0], of_class));
  // The rest still count, so that the parts add up.
  if (const std::size_t base = of_all ? 0 : 1; options.query.first && *options.query.first + base + 1 < parts->size()) {
    const auto rest = parts->begin() + static_cast<std::ptrdiff_t>(*options.query.first);
    const auto end = parts->end() - static_cast<std::ptrdiff_t>(base);
    *rest = {counted(end - rest, "other part"), "",
             std::accumulate(rest, end, 0.0, [](double sum, const Contribution& each) { return sum + each.amount; })};
    parts->erase(rest + 1, end);
  }
  std::vector<core::ColumnDefinition> columns = {
      {"part", "A column, an aggregate over a relation, or what lies nearby", Column::Type::kText,
       [parts](const core::NodeRow& row) { return core::Cell((*parts)[row.position].part); }},
      {"value", "What it is for this node", Column::Type::kText,
       [parts](const core::NodeRow& row) {
         const std::string& value = (*parts)[row.position].value;
         return value.empty() ? core::Cell() : core::Cell(value);
       }},
      {of_all ? "importance" : "contribution", of_all ? "The mean size of its contributions" : "What it adds",
       Column::Type::kNumber, [parts](const core::NodeRow& row) { return core::Cell((*parts)[row.position].amount); },
       stream->model.goal == Goal::kValues ? core::Digits::kAll : core::Digits::kOfFloat}};
  if (of_all) columns.erase(columns.begin() + 1);
  stream->define(std::move(columns));
  stream->next_row = [parts, &position = stream->position] {
    return position < parts->size() ? std::optional(core::NodeRow()) : std::nullopt;
  };
  return RowStream(std::move(stream));
}

}  // namespace tvgraph
