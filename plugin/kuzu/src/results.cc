#include "plugin/kuzu/src/results.h"

#include <binder/binder.h>
#include <function/table/bind_data.h>
#include <main/client_context.h>
#include <nlohmann/json.hpp>
#include <processor/execution_context.h>

#include <array>
#include <cmath>

#include "plugin/kuzu/src/arguments.h"
#include "plugin/kuzu/src/columns.h"
#include "plugin/kuzu/src/warnings.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::LogicalType;
using kuzu::common::LogicalTypeID;
using kuzu::common::offset_t;
using kuzu::function::TableFuncBindData;
using kuzu::function::TableFuncBindInput;
using kuzu::function::TableFuncInput;
using kuzu::function::TableFuncOutput;
using kuzu::function::TableFunction;
using kuzu::main::ClientContext;

constexpr const char* kLatestSummary = "tvgraph_latest_summary";

struct Column {
  const char* name;
  LogicalTypeID type;
};

constexpr auto kWhole = LogicalTypeID::INT64;
constexpr auto kReal = LogicalTypeID::DOUBLE;
constexpr auto kText = LogicalTypeID::STRING;
// YIELD must name every column of a call, so a new key of the summary cannot become a column here.
// tvgraph_summary has them all.
constexpr std::array<Column, 18> kSummaryColumns = {{
    {"nodes", kWhole},
    {"edges", kWhole},
    {"method", kText},
    {"task", kText},
    {"seeds", kWhole},
    {"classes", kWhole},
    {"unreached", kWhole},
    {"contradicted", kWhole},
    {"iterations", kWhole},
    {"stopped", kText},
    {"total_variation", kReal},
    {"seed_error", kReal},
    {"objective", kReal},
    {"lower_bound", kReal},
    {"choice", kText},
    {"estimated_accuracy", kReal},
    {"estimated_r2", kReal},
    {"seconds", kReal},
}};

constexpr std::array<Column, 3> kEntryColumns = {{{"key", kText}, {"value", kText}, {"number", kReal}}};

kuzu::binder::expression_vector bind_columns(const TableFuncBindInput& input, std::span<const Column> columns) {
  std::vector<std::string> names;
  std::vector<LogicalType> types;
  for (const Column& column : columns) {
    names.emplace_back(column.name);
    types.emplace_back(column.type);
  }
  return input.binder->createVariables(TableFunction::extractYieldVariables(names, input.yieldVariables), types);
}

struct StoredCall : TableFuncBindData {
  StoredCall(kuzu::binder::expression_vector outputs, std::uint64_t rows, Arguments given)
      : TableFuncBindData(std::move(outputs), rows), arguments(std::move(given)) {}
  std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<StoredCall>(*this); }

  Arguments arguments;
};

// What a table's rows call back, for as long as they last.
struct Listener {
  ClientContext* context = nullptr;
  Warnings warnings;
};

struct Cursor : kuzu::function::TableFuncSharedState {
  Listener listener;
  RowsPtr rows;
  std::uint64_t next = 0;
};

ResultPtr open_stored(const Arguments& arguments) {
  arguments.require_bound();
  return open_result(arguments.open(arguments.positional.at(0)).get());
}

// One of the library's tables, of the store that a call's first argument names.
struct StoredTable {
  RowsPtr open(const Arguments& arguments, Listener& listener) const {
    const StorePtr store = arguments.open(arguments.positional.at(0));
    const auto hear = [](void* user, int is_warning, const char* message) {
      if (is_warning != 0) static_cast<Listener*>(user)->warnings.add(message);
    };
    const auto cancelled = [](void* user) { return static_cast<Listener*>(user)->context->interrupted() ? 1 : 0; };
    check(tvgraph_set_callbacks(store.get(), nullptr, hear, cancelled, &listener));
    tvgraph_rows* rows = nullptr;
    check(ask(store.get(), arguments, &rows));
    return RowsPtr(rows);
  }

  const char* operation;
  tvgraph_status (*ask)(tvgraph_store*, const Arguments&, tvgraph_rows**);
};

std::vector<Column> columns_of(const tvgraph_rows* rows) {
  constexpr std::array kTypes = {kText, kReal, kWhole};  // in the order of tvgraph_type
  std::vector<Column> columns;
  while (const tvgraph_column* column = tvgraph_rows_column(rows, columns.size()))
    columns.push_back({column->name, kTypes.at(column->type)});
  return columns;
}

std::unique_ptr<TableFuncBindData> bind_table(const StoredTable& table, ClientContext& context,
                                              const TableFuncBindInput& input) {
  std::vector<std::string> options = options_for({table.operation});
  // Those that say how to read rows, of which this call is shown none.
  std::erase_if(options, [reading = options_for({"ingest"}), general = options_for({"query"})](
                             const std::string& name) { return contains(reading, name) && !contains(general, name); });
  Arguments arguments(input, options);
  if (!arguments.unbound.empty())
    refuse(arguments.unbound.begin()->first + " must be a literal here, since the columns may depend on it");
  // Only the planner heeds this, and a model from a file needs no result.
  const std::uint64_t most_rows = arguments.has("model") ? kuzu::common::DEFAULT_VECTOR_CAPACITY
                                                         : tvgraph_result_describe(open_stored(arguments).get())->nodes;
  Listener listener{&context};  // its warnings come again when the call runs
  const RowsPtr rows = table.open(arguments, listener);
  auto columns = bind_columns(input, columns_of(rows.get()));
  return std::make_unique<StoredCall>(std::move(columns), most_rows, std::move(arguments));
}

offset_t scan_table(const StoredTable& table, const TableFuncInput& input, TableFuncOutput& output) {
  Cursor& cursor = *input.sharedState->ptrCast<Cursor>();
  cursor.listener.context = input.context->clientContext;
  const Arguments& arguments = input.bindData->constPtrCast<StoredCall>()->arguments;
  if (!cursor.rows) cursor.rows = table.open(arguments, cursor.listener);
  const std::vector<Column> columns = columns_of(cursor.rows.get());
  const Vectors vectors = output.dataChunk.valueVectors;
  const auto planned = [](const Column& column, const auto& vector) {
    return column.type == vector->dataType.getLogicalTypeID();
  };
  if (!std::equal(columns.begin(), columns.end(), vectors.begin(), vectors.end(), planned))
    fail("the result was replaced while the query was planned; run it again");
  std::size_t rows = 0;
  check(tvgraph_rows_next(cursor.rows.get(), kuzu::common::DEFAULT_VECTOR_CAPACITY, &rows));
  for (std::size_t i = 0; i < columns.size(); ++i)
    write_column(*tvgraph_rows_column(cursor.rows.get(), i), rows, *vectors[i]);
  if (tvgraph_rows_unknown_nodes(cursor.rows.get()) > 0)
    fail("the graph has no node \"" + arguments.positional.at(1) + '"');
  cursor.listener.warnings.publish(*cursor.listener.context, input.context->queryID);
  return rows;
}

kuzu::function::table_func_bind_t summary_binder(std::span<const Column> columns) {
  return [columns](ClientContext* /*context*/, const TableFuncBindInput* input) {
    Arguments arguments(*input, input->params.empty() ? std::vector<std::string>() : std::vector<std::string>{"name"});
    return std::make_unique<StoredCall>(bind_columns(*input, columns), 1, std::move(arguments));
  };
}

std::string latest_summary(const ClientContext& context) {
  try {
    return context.getCurrentSetting(kLatestSummary).toString();
  } catch (const kuzu::common::Exception&) {
    fail("this connection has learned nothing yet; call tvgraph_learn first, or name a store");
  }
}

std::string asked_summary(const TableFuncInput& input) {
  const Arguments& arguments = input.bindData->constPtrCast<StoredCall>()->arguments;
  return arguments.positional.empty() ? latest_summary(*input.context->clientContext)
                                      : summary_of(open_stored(arguments).get());
}

offset_t scan_stats(const TableFuncInput& input, TableFuncOutput& output) {
  if (input.sharedState->ptrCast<Cursor>()->next++ > 0) return 0;
  write_summary(asked_summary(input), output.dataChunk.valueVectors);
  return 1;
}

offset_t scan_summary(const TableFuncInput& input, TableFuncOutput& output) {
  if (input.sharedState->ptrCast<Cursor>()->next++ > 0) return 0;
  const Vectors vectors = output.dataChunk.valueVectors;
  std::uint32_t rows = 0;
  const auto add = [&](const std::string& key, const nlohmann::ordered_json& value) {
    set_text(*vectors[0], rows, key);
    set_text(*vectors[1], rows, value.is_string() ? value.get<std::string>() : value.dump());
    set_number(*vectors[2], rows++, value.is_number() ? value.get<double>() : std::nan(""));
  };
  const auto summary = nlohmann::ordered_json::parse(asked_summary(input));
  for (const auto& entry : summary.items()) {
    if (entry.key() == "evidence") {
      for (const auto& source : entry.value())
        add("evidence:" + source.at("name").get<std::string>(), source.at("weight"));
    } else if (entry.key() == "estimates") {
      for (const auto& estimate : entry.value().items()) {
        for (const auto& part : estimate.value().items())
          add("estimates:" + estimate.key() + ":" + part.key(), part.value());
      }
    } else {
      add(entry.key(), entry.value());
    }
  }
  return rows;
}

std::unique_ptr<TableFunction> reading_function(const char* name, std::vector<LogicalTypeID> parameters,
                                                kuzu::function::table_func_bind_t bind,
                                                kuzu::function::table_func_t scan) {
  auto function = std::make_unique<TableFunction>(name, std::move(parameters));
  function->bindFunc = std::move(bind);
  function->tableFunc = std::move(scan);
  function->initSharedStateFunc = [](const auto& /*input*/) { return std::make_shared<Cursor>(); };
  function->initLocalStateFunc = TableFunction::initEmptyLocalState;
  function->canParallelFunc = [] { return false; };
  return function;
}

std::unique_ptr<TableFunction> table_function(const char* name, std::vector<LogicalTypeID> parameters,
                                              StoredTable table) {
  return reading_function(
      name, std::move(parameters),
      [table](ClientContext* context, const TableFuncBindInput* input) { return bind_table(table, *context, *input); },
      [table](const TableFuncInput& input, TableFuncOutput& output) { return scan_table(table, input, output); });
}

}  // namespace

kuzu::binder::expression_vector bind_summary_columns(const TableFuncBindInput& input) {
  return bind_columns(input, kSummaryColumns);
}

void write_summary(const std::string& summary, Vectors vectors) {
  const nlohmann::json object = nlohmann::json::parse(summary);
  for (std::size_t i = 0; i < kSummaryColumns.size(); ++i) {
    const nlohmann::json value = object.value(kSummaryColumns[i].name, nlohmann::json());
    vectors[i]->setNull(0, value.is_null());
    if (value.is_null()) continue;
    if (kSummaryColumns[i].type == kText) set_text(*vectors[i], 0, value.get<std::string>());
    if (kSummaryColumns[i].type == kWhole) vectors[i]->setValue(0, value.get<std::int64_t>());
    if (kSummaryColumns[i].type == kReal) vectors[i]->setValue(0, value.get<double>());
  }
}

void remember_summary(ClientContext& context, const std::string& summary) {
  context.setExtensionOption(kLatestSummary, kuzu::common::Value(summary));
}

std::unique_ptr<TableFunction> stored_labels_function(const char* name) {
  return table_function(name, {kText},
                        {"query", [](tvgraph_store* store, const Arguments& /*arguments*/, tvgraph_rows** rows) {
                           return tvgraph_query(store, nullptr, 0, rows);
                         }});
}

std::unique_ptr<TableFunction> predict_function(const char* name, bool of_node) {
  return table_function(name, std::vector(of_node ? 2 : 1, kText),
                        {"predict", [](tvgraph_store* store, const Arguments& arguments, tvgraph_rows** rows) {
                           if (arguments.positional.size() == 1)
                             return tvgraph_predict(store, nullptr, 0, nullptr, rows);
                           const tvgraph_text id = text(arguments.positional[1]);
                           return tvgraph_predict(store, &id, 1, nullptr, rows);
                         }});
}

std::unique_ptr<TableFunction> contributions_function(const char* name, bool of_node) {
  return table_function(name, std::vector(of_node ? 2 : 1, kText),
                        {"contributions", [](tvgraph_store* store, const Arguments& arguments, tvgraph_rows** rows) {
                           const tvgraph_text id = text(arguments.positional.back());
                           return tvgraph_contributions(store, arguments.positional.size() > 1 ? &id : nullptr, nullptr,
                                                        rows);
                         }});
}

std::unique_ptr<TableFunction> explain_function(const char* name) {
  return table_function(name, {kText, kText},
                        {"explain", [](tvgraph_store* store, const Arguments& arguments, tvgraph_rows** rows) {
                           return tvgraph_explain(store, text(arguments.positional.at(1)), rows);
                         }});
}

std::unique_ptr<TableFunction> suggest_function(const char* name) {
  return table_function(name, {kText},
                        {"suggest", [](tvgraph_store* store, const Arguments& /*arguments*/, tvgraph_rows** rows) {
                           return tvgraph_suggest(store, rows);
                         }});
}

std::unique_ptr<TableFunction> stats_function(const char* name, bool of_store) {
  return reading_function(name, std::vector(of_store ? 1 : 0, kText), summary_binder(kSummaryColumns), scan_stats);
}

std::unique_ptr<TableFunction> summary_function(const char* name, bool of_store) {
  return reading_function(name, std::vector(of_store ? 1 : 0, kText), summary_binder(kEntryColumns), scan_summary);
}

}  // namespace tvgraph::cypher
