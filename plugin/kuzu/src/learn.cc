// The calls that learn on a projected graph, and the entry point that registers every call. docs/reference/cypher.md
// has them.
#include <binder/binder.h>
#include <binder/expression/node_expression.h>
#include <common/task_system/progress_bar.h>
#include <extension/extension.h>
#include <fmt/format.h>
#include <main/client_context.h>
#include <processor/execution_context.h>

#include <algorithm>
#include <array>

#include "plugin/host/progress.h"
#include "plugin/kuzu/src/columns.h"
#include "plugin/kuzu/src/ingest.h"
#include "plugin/kuzu/src/results.h"
#include "plugin/kuzu/src/seeds.h"
#include "plugin/kuzu/src/warnings.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::LogicalType;
using kuzu::common::LogicalTypeID;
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

constexpr std::array kUsualColumns = {"node", "label", "confidence", "status"};

struct LearnCall : kuzu::function::GDSBindData {
  LearnCall(kuzu::binder::expression_vector outputs, NativeGraphEntry graph,
            std::shared_ptr<kuzu::binder::Expression> node, Request asked)
      : GDSBindData(std::move(outputs), std::move(graph), std::move(node)), request(std::move(asked)) {}
  std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<LearnCall>(*this); }

  Request request;
};

std::unique_ptr<TableFuncBindData> bind_learn(ClientContext* context, const TableFuncBindInput* input) {
  BoundRequest bound = bind_request(*context, *input, true);
  const Arguments& arguments = bound.request.arguments;
  std::vector<std::string> names = {"node"};
  std::vector<LogicalType> types;  // of all but the node
  const auto add = [&](const char* name, LogicalType type) {
    names.emplace_back(name);
    types.push_back(std::move(type));
  };
  add("label", bound.label.copy());
  add("confidence", LogicalType::DOUBLE());
  add("status", LogicalType::STRING());
  if (arguments.has("class")) add("score", LogicalType::DOUBLE());
  if (const auto scores = arguments.named.find("scores"); scores != arguments.named.end() && scores->second != "false")
    add("scores", LogicalType::MAP(bound.one_label.copy(), LogicalType::DOUBLE()));

  names = TableFunction::extractYieldVariables(names, input->yieldVariables);
  auto node = GDSFunction::bindNodeOutput(*input, bound.labelled);
  kuzu::binder::expression_vector columns = {node->constCast<kuzu::binder::NodeExpression>().getInternalID()};
  for (std::size_t i = 0; i < types.size(); ++i)
    columns.push_back(input->binder->createVariable(names[i + 1], types[i]));
  return std::make_unique<LearnCall>(std::move(columns), std::move(bound.graph), std::move(node),
                                     std::move(bound.request));
}

std::unique_ptr<TableFuncBindData> bind_stats(ClientContext* context, const TableFuncBindInput* input) {
  BoundRequest bound = bind_request(*context, *input, false);
  // The planner's; not in the query's scope.
  auto node = input->binder->createQueryNode("node", bound.graph.getNodeEntries());
  return std::make_unique<LearnCall>(bind_summary_columns(*input), std::move(bound.graph), std::move(node),
                                     std::move(bound.request));
}

// One run of a call: the graph goes into a store, and the labels are learned there.
class Run {
 public:
  explicit Run(const TableFuncInput& input)
      : call_(*input.bindData->constPtrCast<LearnCall>()),
        context_(*input.context->clientContext),
        query_(input.context->queryID),
        state_(*input.sharedState->ptrCast<GDSFuncSharedState>()),
        projection_(context_, state_, call_.request),
        store_(learn(call_.request)),
        summary_(summary_of(open_result(store_.get()).get())) {
    remember_summary(context_, summary_);
    warnings_.publish(context_, query_);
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
        vectors_[0]->setValue(row, projection_.ids().node(host::text_at(ids, row)));
      for (std::size_t i = 1; i < kUsualColumns.size(); ++i)
        write_column(column_named(opened, kUsualColumns[i]), rows, *vectors_[i]);
      for (std::size_t i = kUsualColumns.size(); i < vectors_.size(); ++i) {
        if (vectors_[i]->dataType.getLogicalTypeID() == LogicalTypeID::MAP) {
          write_scores(opened, rows, *vectors_[i]);
        } else {
          write_column(score_column(opened, call_.request.arguments.named.at("class")), rows, *vectors_[i]);
        }
      }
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
      if (is_warning != 0) static_cast<Run*>(run)->warnings_.add(message);
    };
    const auto cancelled = [](void* run) { return static_cast<Run*>(run)->context_.interrupted() ? 1 : 0; };
    check(tvgraph_set_callbacks(store.get(), progress, hear, cancelled, this));

    try {
      feed(store.get(), request);
    } catch (const BadValue& error) {
      fail(fmt::format("{} ({})", error.what(), error.remedy));
    }
    return store;
  }

  void feed(tvgraph_store* store, const Request& request) {
    if (!has_seed(projection_, request)) {
      fail(fmt::format("no node of the projected graph has a value for {}; give a few their label",
                       request.arguments.positional.at(1)));
    }
    ingest(projection_, request, store, warnings_);
    check(run_job<tvgraph_seed_sink>(tvgraph_learn, store,
                                     [&](tvgraph_seed_sink* sink) { write_seeds(projection_, request, sink); }));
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
  Warnings warnings_;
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

struct Predict {
  static constexpr const char* name = "TVGRAPH_PREDICT";
  static auto getFunctionSet() { return overloads(predict_function(name, false), predict_function(name, true)); }
};

struct Contributions {
  static constexpr const char* name = "TVGRAPH_CONTRIBUTIONS";
  static auto getFunctionSet() {
    return overloads(contributions_function(name, false), contributions_function(name, true));
  }
};

struct Explain {
  static constexpr const char* name = "TVGRAPH_EXPLAIN";
  static auto getFunctionSet() { return overloads(explain_function(name)); }
};

struct Suggest {
  static constexpr const char* name = "TVGRAPH_SUGGEST";
  static auto getFunctionSet() { return overloads(suggest_function(name)); }
};

struct Summary {
  static constexpr const char* name = "TVGRAPH_SUMMARY";
  static auto getFunctionSet() { return overloads(summary_function(name, false), summary_function(name, true)); }
};

struct Stats {
  static constexpr const char* name = "TVGRAPH_STATS";
  static auto getFunctionSet() {
    return overloads(stats_function(name, false), stats_function(name, true),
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
  ExtensionUtils::addTableFunc<tvgraph::cypher::Predict>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Contributions>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Explain>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Suggest>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Summary>(*context->getDatabase());
  ExtensionUtils::addTableFunc<tvgraph::cypher::Stats>(*context->getDatabase());
}
}
