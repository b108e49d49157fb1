#include "plugin/postgres/src/discover.h"

#include <algorithm>
#include <set>

#include "plugin/host/options.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/table_choices.h"

namespace tvgraph::postgres {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t kMostTables = 200;  // the library's limit, which ends a walk through a huge database early
constexpr const char* kDenied = "the current role may not read it";
constexpr const char* kGrant = "Grant SELECT on it, or name it in \"ignore_tables\" or \"ignore_columns\".";

bool has(const std::vector<TableId>& tables, TableId id) { return std::ranges::count(tables, id) > 0; }

// A foreign key, or a link that the options give.
struct Link : ForeignKey {
  std::string unlisted;  // what it leads to, where that is no table
};

class Walk {
 public:
  Walk(const Queries& queries, TableId labelled, const std::optional<std::string>& label, const CallOptions& options)
      : choices_(queries, labelled, options), home_(choices_.at(labelled)) {
    if (label) require_column(home_, *label, "the labels");
    found_.plan.label = label.value_or("");
    const std::optional<std::string> time = options.text("time_column");
    if (time) require_column(home_, *time, "\"time_column\"");
    found_.plan.label_time = time.value_or("");
    check_labelled_table();
  }

  Discovery finish() && {
    taken_.push_back(home_.id);
    while (found_.plan.tables.size() < taken_.size()) {
      const KnownTable& table = choices_.at(taken_[found_.plan.tables.size()]);
      found_.plan.tables.push_back(follow_links(table));
      take_those_that_link_to(table, found_.plan.tables.back());
    }
    for (std::size_t i = 0; i < taken_.size(); ++i) choose_columns(choices_.at(taken_[i]), found_.plan.tables[i]);
    for (const TableId id : choices_.described())
      leave_out(choices_.at(id), "", "no link joins it to the others", R"(Give it one in "links".)");
    choices_.check_ignored_columns();
    std::erase_if(found_.left_out,
                  [&](const LeftOut& each) { return each.column.empty() && found_.plan.find(each.table) != nullptr; });
    return std::move(found_);
  }

 private:
  void check_labelled_table() const {
    const Plan& plan = found_.plan;
    if (plan.label.empty() && !plan.label_time.empty())
      refuse("\"time_column\" has the times of the labels, and no column of labels is named", "Name that too.");
    const std::string hint =
        R"(Give it a primary key, or name one with "tables": {)" + in_quotes(home_.called) + R"(: {"key": "id"}}.)";
    if (home_.key.empty()) refuse("the table " + in_quotes(home_.called) + " has no key", hint);
    if (host::contains(home_.key, plan.label))
      refuse("the labels' column " + in_quotes(plan.label) + " is in the table's key", "Name another column.");
    if (!plan.label.empty() && home_.told.time == plan.label)
      refuse(in_quotes(plan.label) + " holds the labels, so it cannot be the table's time", "Name another column.");
  }

  void leave_out(const KnownTable& table, const std::string& column, const std::string& reason, const char* hint) {
    const auto is_same = [&](const LeftOut& each) { return each.table == table.called && each.column == column; };
    if (std::ranges::none_of(found_.left_out, is_same)) found_.left_out.push_back({table.called, column, reason, hint});
  }

  // Whether the column would give the labels away. A table that the labelled one inherits from has its rows too.
  bool tells_label(const KnownTable& table, const std::string& column) const {
    if (table.id != home_.id && !has(home_.ancestors, table.id)) return false;
    const CatalogColumn* described = table.find(column);
    return column == found_.plan.label ||
           (described != nullptr && host::contains(described->made_from, found_.plan.label));
  }

  std::vector<Link> links_of(const KnownTable& table) {
    std::vector<Link> links;
    for (const ForeignKey& key : table.foreign_keys) {
      const auto is_same = [&](const Link& link) { return static_cast<const ForeignKey&>(link) == key; };
      if (std::ranges::none_of(links, is_same) &&
          std::ranges::count(table.told.links, key.columns, &LinkPlan::columns) == 0)
        links.push_back({key});
    }
    for (const LinkPlan& told : table.told.links) {
      Link& link = links.emplace_back(Link{{.columns = told.columns, .spelled_alike = true, .leads_to_a_row = true}});
      const KnownTable* parent = choices_.find(told.table);
      if (parent == nullptr) {
        link.unlisted = told.table;
        continue;
      }
      if (parent->key.size() != told.columns.size()) {
        refuse(
            "the link " + in_quotes(joined(told.columns, ",")) + " of the table " + in_quotes(table.called) +
                " is to " + in_quotes(parent->called) +
                (parent->key.empty() ? ", which has no key" : ", whose key is " + in_quotes(joined(parent->key, ","))),
            R"(A link has a column for each of the key's. "tables" can give a table its "key".)");
      }
      link.parent = parent->id;
      link.parent_columns = parent->key;
      Names equalities;
      for (std::size_t i = 0; i < told.columns.size(); ++i) {
        equalities.push_back("p." + quoted_name(parent->key[i]) + "::pg_catalog.text OPERATOR(pg_catalog.=) t." +
                             quoted_name(told.columns[i]) + "::pg_catalog.text COLLATE pg_catalog.\"C\"");
      }
      link.match = joined(equalities, " AND ");
    }
    return links;
  }

  // A column of a link that is not followed is no feature either, since it only tells rows apart.
  bool can_follow(const KnownTable& table, const Link& link) {
    const KnownTable* parent = link.unlisted.empty() ? &choices_.at(link.parent) : nullptr;
    const auto is_unwanted = [&](const std::string& column) {
      return table.ignored_columns.contains(column) || tells_label(table, column);
    };
    if (std::ranges::any_of(link.columns, is_unwanted) || !table.can_read(link.columns)) return false;
    if (parent == nullptr) return true;
    if (parent->is_ignored) {
      leave_out(*parent, "", "\"ignore_tables\" has it", "");
    } else if (!link.leads_to_a_row) {
      leave_out(table, joined(link.columns, ","), "its foreign key is to a partition or a period",
                R"(To follow it, give it in "links".)");
    } else if (std::ranges::any_of(link.parent_columns, [&](const auto& each) { return tells_label(*parent, each); })) {
      leave_out(table, joined(link.columns, ","), "it holds the labels too", "");
    } else {
      return true;
    }
    return false;
  }

  // False if its rows are read as another table's.
  bool take(const KnownTable& table) {
    if (has(taken_, table.id)) return true;
    if (const auto above = std::ranges::find_first_of(taken_, table.ancestors); above != taken_.end()) {
      leave_out(table, "", "its rows are read as those of " + in_quotes(choices_.at(*above).called), "");
      return false;
    }
    if (taken_.size() == kMostTables) {
      throw Error(sqlstate::kProgramLimitExceeded,
                  "more than the limit of 200 tables are linked to " + in_quotes(home_.called),
                  "Name some in \"ignore_tables\". Those that lie beyond them are then left out too.");
    }
    taken_.push_back(table.id);
    return true;
  }

  TablePlan follow_links(const KnownTable& table) {
    TablePlan plan{.name = table.called, .source = table.source(), .time = table.told.time};
    for (const Link& link : links_of(table)) {
      if (!can_follow(table, link)) continue;
      LinkPlan& planned = plan.links.emplace_back(LinkPlan{link.columns, link.unlisted});
      if (!link.unlisted.empty()) continue;
      const KnownTable& parent = choices_.at(link.parent);
      const bool is_readable = parent.can_read(parent.key) && parent.can_read(link.parent_columns);
      if (!is_readable) leave_out(parent, "", kDenied, kGrant);
      if (!is_readable || !take(parent)) {
        // The link still joins the rows that share its values.
        planned.table = parent.called + " (" + joined(link.parent_columns, ",") + ')';
        continue;
      }
      planned.table = parent.called;
      linked_to_.insert(parent.id);
      if (link.parent_columns != parent.key || !link.spelled_alike || parent.hides_rows) planned.match = link.match;
    }
    return plan;
  }

  // Tables that link to the same unlisted one are joined by it.
  void take_those_that_link_to(const KnownTable& table, const TablePlan& plan) {
    std::vector<TableId> candidates = table.referrers;
    candidates.insert(candidates.end(), choices_.described().begin(), choices_.described().end());
    for (const TableId id : candidates) {
      if (has(taken_, id)) continue;
      const KnownTable& other = choices_.at(id);
      for (const Link& link : links_of(other)) {
        if (link.unlisted.empty() ? link.parent != table.id
                                  : std::ranges::count(plan.links, link.unlisted, &LinkPlan::table) == 0)
          continue;
        if (other.is_ignored) {
          leave_out(other, "", "\"ignore_tables\" has it", "");
        } else if (!other.can_read(link.columns)) {
          leave_out(other, "", "the current role may not read its link to " + in_quotes(table.called), kGrant);
        } else if (!table.can_read(table.key) || !table.can_read(link.parent_columns)) {
          leave_out(other, "", "the current role may not read the key that it refers to", kGrant);
        } else if (can_follow(other, link)) {
          take(other);
        } else {
          leave_out(other, "", "its link to " + in_quotes(table.called) + " is left out", "");
        }
      }
    }
  }

  // Only the rows that are labelled or linked to need to be nodes. The others are events, whose own id says nothing.
  void choose_columns(const KnownTable& table, TablePlan& plan) {
    if (table.id == home_.id || linked_to_.contains(table.id) || !table.told.key.empty()) plan.key = table.key;
    std::set<std::string> no_features = table.ignored_columns;
    no_features.insert(plan.time);
    if (!plan.key.empty() || table.key.size() == 1) no_features.insert(table.key.begin(), table.key.end());
    if (table.id == home_.id) no_features.insert({found_.plan.label, found_.plan.label_time});
    std::set<std::string> of_links;
    for (const Link& link : links_of(table)) of_links.insert(link.columns.begin(), link.columns.end());
    for (const CatalogColumn& column : table.columns) {
      if (no_features.contains(column.name)) continue;
      if (tells_label(table, column.name)) {
        leave_out(table, column.name, "it is made from the labels", "");
      } else if (!column.readable) {
        leave_out(table, column.name, kDenied, kGrant);
      } else if (of_links.contains(column.name)) {
        continue;
      } else if (column.can_be_feature || table.told.types.contains(column.name)) {
        plan.features.push_back(column.name);
        if (!column.can_be_feature) plan.as_text.push_back(column.name);
      } else {
        leave_out(table, column.name, "the type " + column.type_name + " is no feature",
                  R"(Name it in "ignore_columns", or give it one of the "types" to have its text read.)");
      }
    }
    for (const auto& [column, type] : table.told.types) {
      if (!host::contains(plan.features, column) && table.can_read({column})) {
        refuse("the column " + in_quotes(column) + " of the table " + in_quotes(table.called) +
                   " is no feature, so it takes no type",
               "A key, a link, a time and the labels are none.");
      }
      if (host::contains(plan.features, column)) plan.types[column] = type;
    }
    plan.missing = table.told.missing;
    std::erase_if(plan.missing, [&](const auto& entry) { return !table.can_read({entry.first}); });
  }

  TableChoices choices_;
  const KnownTable& home_;
  std::vector<TableId> taken_;  // the nearest first, as in the plan
  std::set<TableId> linked_to_;
  Discovery found_;
};

}  // namespace

Discovery discover(const Queries& queries, TableId labelled, const std::optional<std::string>& label,
                   const CallOptions& options) {
  return Walk(queries, labelled, label, options).finish();
}

}  // namespace tvgraph::postgres
