#include "plugin/kuzu/src/arguments.h"

#include <binder/expression/expression_util.h>
#include <common/exception/binder.h>
#include <common/types/value/nested.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "plugin/kuzu/src/properties.h"
#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using kuzu::binder::ExpressionUtil;
using kuzu::common::ExpressionType;
using kuzu::common::LogicalTypeID;
using kuzu::common::LogicalTypeUtils;
using kuzu::common::NestedVal;
using kuzu::common::Value;

std::string single_text(const std::string& name, const Value& value) {
  if (value.isNull()) refuse(name + " is NULL; give it a value");
  if (LogicalTypeUtils::isNested(value.getDataType()))
    refuse(fmt::format("{} takes one value, not a {}", name, value.getDataType().toString()));
  std::string spelled = text_of(value);
  if (spelled.find('\0') != std::string::npos) refuse(name + " holds a NUL character");
  return spelled;
}

// 'a', ['a', 'b'], or {zip: 'category'} for 'zip=category'.
std::string several_texts(const std::string& name, const Value& values) {
  const bool named = values.getDataType().getLogicalTypeID() == LogicalTypeID::STRUCT;
  if (values.isNull() || (!named && element_type(values.getDataType()) == nullptr)) return single_text(name, values);
  std::string lines;
  for (std::uint32_t i = 0; i < NestedVal::getChildrenSize(&values); ++i) {
    lines += i > 0 ? "\n" : "";
    if (named) lines += kuzu::common::StructType::getFields(values.getDataType()).at(i).getName() + '=';
    lines += single_text(name, *NestedVal::getChildVal(&values, i));
  }
  return lines;
}

std::map<std::string, double> read_shares(const Value& table) {
  const LogicalTypeID type = table.getDataType().getLogicalTypeID();
  if (table.isNull() || (type != LogicalTypeID::STRUCT && type != LogicalTypeID::MAP))
    refuse("class_shares takes a struct or a map, such as {spam: 1, ham: 9} or map([0, 1], [0.9, 0.1])");
  std::map<std::string, double> shares;
  for (std::uint32_t i = 0; i < NestedVal::getChildrenSize(&table); ++i) {
    const Value* entry = NestedVal::getChildVal(&table, i);
    const bool map = type == LogicalTypeID::MAP;
    const std::string label = map ? single_text("a class", *NestedVal::getChildVal(entry, 0))
                                  : kuzu::common::StructType::getFields(table.getDataType()).at(i).getName();
    const std::string share = single_text("a share", map ? *NestedVal::getChildVal(entry, 1) : *entry);
    if (shares.contains(label)) refuse(fmt::format("class_shares has the class {} twice", label));
    const auto [end, error] = std::from_chars(share.data(), share.data() + share.size(), shares[label]);
    if (error != std::errc() || end != share.data() + share.size())
      refuse(fmt::format("class_shares takes numbers, not \"{}\"", share));
  }
  return shares;
}

// An option that takes a list of the names of properties.
struct ListOption {
  std::string_view name;
  const char* item;
  const char* takes;
  bool may_be_empty = false;
};

const ListOption* find_list_option(std::string_view name) {
  static constexpr std::array<ListOption, 3> kOptions = {{
      {"features", "a feature", "the nodes' properties, such as ['age', 'country']"},
      {"edge_columns", "an edge column", "the relationships' properties, such as ['amount'], or [] for none", true},
      {"times", "a time", "properties that say from when a row exists, such as ['opened', 'paid_at']"},
  }};
  const auto* found =
      std::find_if(kOptions.begin(), kOptions.end(), [&](const auto& each) { return each.name == name; });
  return found != kOptions.end() ? found : nullptr;
}

std::vector<std::string> read_list(const ListOption& option, const Value& list) {
  if (list.isNull() || element_type(list.getDataType()) == nullptr ||
      (NestedVal::getChildrenSize(&list) == 0 && !option.may_be_empty))
    refuse(fmt::format("{} takes a list of {}", option.name, option.takes));
  std::vector<std::string> names(NestedVal::getChildrenSize(&list));
  for (std::uint32_t i = 0; i < names.size(); ++i)
    names[i] = single_text(option.item, *NestedVal::getChildVal(&list, i));
  return names;
}

// As Cypher has it: replace := true, task := 'regress'. `user` is the options that the call has.
void spell(void* user, const char* name, const char* value, char* text, std::size_t size) {
  if (value == nullptr || !contains(*static_cast<const std::vector<std::string>*>(user), name)) return;
  std::string spelled = name;
  if (*value != '\0' && find_list_option(name) == nullptr) spelled += fmt::format(" := '{}'", value);
  if (is_switch(name)) spelled += " := true";
  put_spelling(spelled, text, size);
}

}  // namespace

void refuse(const std::string& message) { throw kuzu::common::BinderException("tvgraph: " + message); }

Arguments::Arguments(const kuzu::function::TableFuncBindInput& input, const std::vector<std::string>& accepted)
    : offered(accepted) {
  for (const auto& argument : input.params) {
    const std::string place = fmt::format("argument {}", positional.size() + 1);
    if (argument->expressionType != ExpressionType::LITERAL)
      refuse(place + " must be a literal, since the types of the columns depend on it");
    positional.push_back(single_text(place, ExpressionUtil::evaluateAsLiteralValue(*argument)));
  }
  std::vector<std::string> seen;
  for (const auto& argument : input.optionalParamsLegacy) {
    const std::string name = folded(argument->getAlias());
    if (!contains(accepted, name)) {
      refuse(fmt::format("this call has no option \"{}\"; it has {}", name,
                         accepted.empty() ? "none" : fmt::format("{}", fmt::join(accepted, ", "))));
    }
    if (contains(seen, name)) refuse(name + " is given twice");
    seen.push_back(name);
    const bool parameter = argument->expressionType == ExpressionType::PARAMETER;
    if (!parameter && argument->expressionType != ExpressionType::LITERAL)
      refuse(name + " must be a literal or a $parameter");
    if (parameter && argument->getDataType().getLogicalTypeID() == LogicalTypeID::ANY) {
      unbound[name] = argument->getUniqueName();
    } else if (name == "class_shares") {
      class_shares = read_shares(ExpressionUtil::evaluateAsLiteralValue(*argument));
    } else if (const ListOption* option = find_list_option(name)) {
      lists[name] = read_list(*option, ExpressionUtil::evaluateAsLiteralValue(*argument));
    } else if (host::repeats(name)) {
      named[name] = several_texts(name, ExpressionUtil::evaluateAsLiteralValue(*argument));
    } else {
      named[name] = single_text(name, ExpressionUtil::evaluateAsLiteralValue(*argument));
    }
  }
}

std::optional<std::string> Arguments::take(const std::string& name) {
  auto entry = named.extract(name);
  if (entry.empty()) return std::nullopt;
  return std::move(entry.mapped());
}

std::vector<std::string> Arguments::list(const std::string& name) const {
  return lists.contains(name) ? lists.at(name) : std::vector<std::string>();
}

void Arguments::require_bound() const {
  if (unbound.empty()) return;
  fail(fmt::format("{} is NULL or missing; give the parameter {} a value", unbound.begin()->first,
                   unbound.begin()->second));
}

StorePtr Arguments::open(const std::optional<std::string>& path) const {
  tvgraph_store* opened = nullptr;
  check(tvgraph_store_open(path ? path->c_str() : nullptr, &opened));
  StorePtr store(opened);
  check(tvgraph_set_spelling(opened, spell, const_cast<std::vector<std::string>*>(&offered)));
  for (const auto& [name, value] : named) check(tvgraph_set_option(opened, name.c_str(), value.c_str()));
  for (const auto& [label, share] : class_shares) check(tvgraph_set_class_share(opened, label.c_str(), share));
  if (unbound.empty()) check(tvgraph_check_options(opened));
  return store;
}

}  // namespace tvgraph::cypher
