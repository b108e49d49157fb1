// The calls that learn on a projected graph, and the entry point that registers every call. docs/reference/cypher.md
// has them.
#include <binder/binder.h>
#include <binder/expression/node_expression.h>
#include <common/task_system/progress_bar.h>
#include <extension/extension.h>
#include <fmt/core.h>
#include <graph/graph_entry_set.h>
#include <main/client_context.h>
#include <processor/execution_context.h>
#include <processor/warning_context.h>

#include <algorithm>

#include "plugin/host/progress.h"
#include "plugin/kuzu/src/arguments.h"
#include "plugin/kuzu/src/projection.h"
#include "plugin/kuzu/src/results.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::LogicalType;
using kuzu::common::LogicalTypeID;
using kuzu::common::LogicalTypeUtils;
using kuzu::common::offset_t;
using kuzu::common::ValueVector;
using kuzu::function::GDSFuncSharedState;
using kuzu::function::GDSFunction;
using kuzu::function::TableFuncBindData;
using kuzu::function::TableFuncBindInput;
using kuzu::function::TableFuncInput;
using kuzu::function::TableFuncOutput;
using kuzu::function::TableFunction;
using kuzu::graph::NativeGraphEntry;
using kuzu::main::ClientContext;

// What a call asks for.
struct Request {
  Arguments arguments;
  std::string seeds = arguments.positional.at(1);
  std::optional<std::string> weight = arguments.take("weight");
  std::optional<std::string> store = arguments.take("store");
  bool regress = false;
};

struct LearnCall : kuzu::function::GDSBindData {
  LearnCall(kuzu::binder::expression_vector outputs, NativeGraphEntry graph,
            std::shared_ptr<kuzu::binder::Expression> node, Request asked)
      : GDSBindData(std::move(outputs), std::move(graph), std::move(node)), request(std::move(asked)) {}
  std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<LearnCall>(*this); }

  Request request;
};

std::vector<std::string> learn_options() {
  std::vector<std::string> names = options_for({"ingest", "learn"});
  // Each call reads the graph anew, so there is no earlier state to go on from.
  std::erase_if(names, [](const std::string& name) { return name == "append" || name == "resume" || name == "fresh"; });
  names.insert(names.end(), {"class_shares", "store", "weight"});
  std::sort(names.begin(), names.end());
  return names;
}

Request read_request(const TableFuncBindInput& input) {
  Request request{Arguments(input, learn_options())};
  for (const std::string& name : request.arguments.offered) {
    const tvgraph_option* option = tvgraph_option_describe(name.c_str());
    if (option != nullptr && option->for_lasting_stores != 0 && request.arguments.has(name) && !request.store &&
        !request.arguments.has("store"))
      refuse(fmt::format("{} is of use only with store := 'path'", name));
  }
  return request;
}

NativeGraphEntry bind_graph(ClientContext& context, const Request& request) {
  const std::string& name = request.arguments.positional.at(0);
  const kuzu::graph::GraphEntrySet& projected = context.getGraphEntrySet();
  if (projected.hasGraph(name) && projected.getEntry(name)->type != kuzu::graph::GraphEntryType::NATIVE)
    refuse(fmt::format("{} is a query's projection; the graph must be made with project_graph", name));
  NativeGraphEntry graph = GDSFunction::bindGraphEntry(context, name);
  for (const auto* tables : {&graph.nodeInfos, &graph.relInfos}) {
    for (auto table = tables->begin(); table != tables->end(); ++table) {
      if (std::any_of(tables->begin(), table, [&](const auto& other) { return other.entry == table->entry; }))
        refuse(fmt::format("the projected graph has the table {} twice", table->entry->getName()));
    }
  }
  return graph;
}

void check_weight(const NativeGraphEntry& graph, const std::string& property) {
  bool found = false;
  for (const auto& table : graph.relInfos) {
    if (!table.entry->containsProperty(property)) continue;
    found = true;
    const LogicalType& type = table.entry->getProperty(property).getType();
    if (LogicalTypeUtils::isNumerical(type)) continue;
    refuse(fmt::format("the weight {}.{} is a {}, not a number", table.entry->getName(), property, type.toString()));
  }
  if (!found) refuse(fmt::format("no relationship table of the projected graph has the property \"{}\"", property));
}

LogicalType seed_type(const NativeGraphEntry& graph, const std::string& property) {
  const LogicalType* found = nullptr;
  for (const auto& table : graph.nodeInfos) {
    if (!table.entry->containsProperty(property)) continue;
    const LogicalType& type = table.entry->getProperty(property).getType();
    if (LogicalTypeUtils::isNested(type))
      refuse(fmt::format("{}.{} is a {}; a label is one value", table.entry->getName(), property, type.toString()));
    if (found != nullptr && *found != type) {
      refuse(fmt::format("{} is a {} in {} but a {} in another table; give it one type", property, type.toString(),
                         table.entry->getName(), found->toString()));
    }
    found = &type;
  }
  if (found == nullptr) refuse(fmt::format("no node table of the projected graph has the property \"{}\"", property));
  return found->getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : found->copy();
}

// Settles the task, checks the request against the graph, and returns the type of its labels.
LogicalType settle(Request& request, const NativeGraphEntry& graph) {
  if (request.weight) check_weight(graph, *request.weight);
  LogicalType type = seed_type(graph, request.seeds);
  const LogicalTypeID id = type.getLogicalTypeID();
  const bool floating = id == LogicalTypeID::FLOAT || id == LogicalTypeID::DOUBLE;
  std::string& task = request.arguments.named.try_emplace("task", "auto").first->second;
  if (task == "auto") task = floating || id == LogicalTypeID::DECIMAL ? "regress" : "classify";
  request.regress = task == "regress";
  if (request.arguments.unbound.empty()) request.arguments.open(request.store);
  return request.regress && !floating ? LogicalType::DOUBLE() : std::move(type);
}

std::unique_ptr<TableFuncBindData> bind_learn(ClientContext* context, const TableFuncBindInput* input) {
  Request request = read_request(*input);
  NativeGraphEntry graph = bind_graph(*context, request);
  const LogicalType label = settle(request, graph);
  const std::vector<std::string> names =
      TableFunction::extractYieldVariables({"node", "label", "confidence", "status"}, input->yieldVariables);
  auto node = GDSFunction::bindNodeOutput(*input, graph.getNodeEntries());
  kuzu::binder::expression_vector columns = {node->constCast<kuzu::binder::NodeExpression>().getInternalID(),
                                             input->binder->createVariable(names[1], label),
                                             input->binder->createVariable(names[2], LogicalType::DOUBLE()),
                                             input->binder->createVariable(names[3], LogicalType::STRING())};
  return std::make_unique<LearnCall>(std::move(columns), std::move(graph), std::move(node), std::move(request));
}

std::unique_ptr<TableFuncBindData> bind_stats(ClientContext* context, const TableFuncBindInput* input) {
  Request request = read_request(*input);
  NativeGraphEntry graph = bind_graph(*context, request);
  settle(request, graph);
  auto node =
      input->binder->createQueryNode("node", graph.getNodeEntries());  // the planner's; not in the query's scope
  return std::make_unique<LearnCall>(bind_summary_columns(*input), std::move(graph), std::move(node),
                                     std::move(request));
}

// One run of a call: the graph goes into a store, and the labels are learned there.
class Run {
 public:
  explicit Run(const TableFuncInput& input)
      : call_(*input.bindData->constPtrCast<LearnCall>()),
        context_(*input.context->clientContext),
        query_(input.context->queryID),
        state_(*input.sharedState->ptrCast<GDSFuncSharedState>()),
        projection_(context_, state_, call_.request.store.has_value()),
        store_(learn(call_.request)),
        summary_(summary_of(open_result(store_.get()).get())) {
    remember_summary(context_, summary_);
    publish_warnings();
    for (const auto& column : call_.columns)
      vectors_.push_back(std::make_shared<ValueVector>(column->dataType.copy(), context_.getMemoryManager(), chunk_));
  }

  void output_labels() {
    tvgraph_rows* opened = nullptr;
    check(tvgraph_query(store_.get(), nullptr, 0, &opened));
    const RowsPtr table(opened);
    for (;;) {
      std::size_t rows = 0;
      check(tvgraph_rows_next(opened, kuzu::common::DEFAULT_VECTOR_CAPACITY, &rows));
      if (rows == 0) return;
      const tvgraph_column& ids = *tvgraph_rows_column(opened, 0);
      for (std::uint32_t row = 0; row < rows; ++row)
        vectors_[0]->setValue(row, projection_.ids().node(text_at(ids, row)));
      for (std::size_t i = 1; i < vectors_.size(); ++i)
        write_column(*tvgraph_rows_column(opened, i), rows, *vectors_[i]);
      append(static_cast<std::uint32_t>(rows));
    }
  }

  void output_summary() {
    write_summary(summary_, vectors_);
    append(1);
  }

 private:
  StorePtr learn(const Request& request) {
    request.arguments.require_bound();
    StorePtr store = request.arguments.open(request.store);
    if (!request.arguments.has("threads")) {
      const std::uint64_t threads = std::clamp<std::uint64_t>(context_.getMaxNumThreadForExec(), 1, 4096);
      check(tvgraph_set_option(store.get(), "threads", std::to_string(threads).c_str()));
    }
    const auto progress = [](void* user, const char* stage, const char* unit, std::uint64_t done, std::uint64_t total) {
      Run& run = *static_cast<Run*>(user);
      run.context_.getProgressBar()->updateProgress(run.query_, run.progress_.update(stage, unit, done, total));
    };
    const auto hear = [](void* run, int is_warning, const char* message) {
      if (is_warning != 0) static_cast<Run*>(run)->warnings_.emplace_back(message);
    };
    const auto cancelled = [](void* run) { return static_cast<Run*>(run)->context_.interrupted() ? 1 : 0; };
    check(tvgraph_set_callbacks(store.get(), progress, hear, cancelled, this));

    if (!projection_.has_seed(request.seeds))
      fail(fmt::format("no node of the projected graph has a value for {}; give a few their label", request.seeds));
    run_job(tvgraph_ingest, store.get(), [&](tvgraph_edge_sink* sink) {
      if (const std::uint64_t nulls = projection_.write_graph(sink, request.weight); nulls > 0) {
        warnings_.push_back(fmt::format("{} is NULL on {} of the relationships; each of those weighs 1",
                                        request.weight.value_or(""), nulls));
      }
    });
    run_job(tvgraph_learn, store.get(),
            [&](tvgraph_seed_sink* sink) { projection_.write_seeds(sink, request.seeds, request.regress); });
    return store;
  }

  // For CALL show_warnings().
  void publish_warnings() {
    kuzu::processor::WarningContext& log = context_.getWarningContextUnsafe();
    for (const std::string& warning : warnings_) log.appendWarningMessages({{"tvgraph: " + warning, {}}});
    log.populateWarnings(query_);
    log.getWarningCount(query_);  // resets the count, which the next COPY would report as its own
  }

  void append(std::uint32_t rows) {
    chunk_->getSelVectorUnsafe().setToUnfiltered(rows);
    std::vector<ValueVector*> columns(vectors_.size());
    std::transform(vectors_.begin(), vectors_.end(), columns.begin(), [](const auto& vector) { return vector.get(); });
    state_.factorizedTablePool.getGlobalTable()->append(columns);
    for (ValueVector* column : columns) column->resetAuxiliaryBuffer();
  }

  const LearnCall& call_;
  ClientContext& context_;
  std::uint64_t query_;
  OverallProgress progress_;
  GDSFuncSharedState& state_;
  Projection projection_;
  std::vector<std::string> warnings_;
  StorePtr store_;
  std::string summary_;
  std::shared_ptr<kuzu::common::DataChunkState> chunk_ = std::make_shared<kuzu::common::DataChunkState>();
  std::vector<std::shared_ptr<ValueVector>> vectors_;
};

std::unique_ptr<TableFunction> learning_function(const char* name, kuzu::function::table_func_bind_t bind,
                                                 void (Run::*output)()) {
  auto function = std::make_unique<TableFunction>(name, std::vector{LogicalTypeID::STRING, LogicalTypeID::STRING});
  function->bindFunc = std::move(bind);
  function->tableFunc = [output](const TableFuncInput& input, TableFuncOutput& /*output*/) -> offset_t {
    (Run(input).*output)();
    return 0;  // the rows are in the shared state's table
  };
  function->initSharedStateFunc = GDSFunction::initSharedState;
  function->initLocalStateFunc = TableFunction::initEmptyLocalState;
  function->canParallelFunc = [] { return false; };
  function->getLogicalPlanFunc = GDSFunction::getLogicalPlan;
  function->getPhysicalPlanFunc = GDSFunction::getPhysicalPlan;
  return function;
}

template <class... Functions>
kuzu::function::function_set overloads(Functions... functions) {
  kuzu::function::function_set all;
  (all.push_back(std::move(functions)), ...);
  return all;
}

struct Learn {
  static constexpr const char* name = "TVGRAPH_LEARN";
  static auto getFunctionSet() { return overloads(learning_function(name, bind_learn, &Run::output_labels)); }
};

struct Labels {
  static constexpr const char* name = "TVGRAPH_LABELS";
  static auto getFunctionSet() { return overloads(stored_labels_function(name)); }
};

struct Explain {
  static constexpr const char* name = "TVGRAPH_EXPLAIN";
  static auto getFunctionSet() { return overloads(explain_function(name)); }
};

struct Suggest {
  static constexpr const char* name = "TVGRAPH_SUGGEST";
  static auto getFunctionSet() { return overloads(suggest_function(name)); }
};

struct Stats {
  static constexpr const char* name = "TVGRAPH_STATS";
  static auto getFunctionSet() {
    return overloads(latest_summary_function(name), stored_summary_function(name),
                     learning_function(name, bind_stats, &Run::output_summary));
  }
};

}  // namespace
}  // namespace tvgraph::cypher

extern "C" {

__attribute__((visibility("default"))) const char* name() { return "TVGRAPH"; }

__attribute__((visibility("default"))) void init(kuzu::main::ClientContext* context) {
  using kuzu::extension::ExtensionUtils;
  ExtensionUtils::addTableFunc<tvgraph::cypher::Learn>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Labels>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Explain>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Suggest>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Stats>(*context->getDatabase());
}
}
