#include "storage/formats/sniff/column_names.h"

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// The most usual first.
std::string_view usual_names(Role role) {
  switch (role) {
    case Role::kSource:
      return "source src from start origin sender citing follower head parent subject";
    case Role::kTarget:
      return "target dst dest destination to end tgt trg receiver recipient cited followee followed tail child object";
    case Role::kWeight:
      return "weight weights edgeweight wt w wgt similarity strength affinity combinedscore";
    case Role::kNode:
      return "node nodeid id vertex vertexid nodes nodename name identifier key user userid index";
    case Role::kLabel:
      return "label labels class classlabel classid category target y truth group community cluster value type";
    case Role::kShare:
      return "share shares fraction proportion prior probability percent percentage frequency count size weight";
  }
  return {};
}

// Neo4j writes a name as "name:type" or "name:TYPE(group)", and either part may be absent.
std::string_view before_type(std::string_view name) { return name.substr(0, name.find(':')); }

bool has_neo4j_type(std::string_view name, Role role) {
  const std::size_t colon = name.find(':');
  if (colon == kNowhere) return false;
  name.remove_prefix(colon + 1);
  const std::string type = simplified(name.substr(0, name.find_first_of("({")));
  return (role == Role::kSource && type == "startid") || (role == Role::kTarget && type == "endid") ||
         (role == Role::kNode && type == "id") || (role == Role::kLabel && type == "label");
}

// The lower, the more surely `name` has that role; kNowhere when it does not.
std::size_t rank(std::string_view name, Role role) {
  if (has_neo4j_type(name, role)) return 0;
  const std::string simple = simplified(before_type(name));
  const bool is_end = role == Role::kSource || role == Role::kTarget;
  std::string_view names = usual_names(role);
  for (std::size_t place = 1; !names.empty(); place += 2) {
    const std::string_view usual = take_word(names);
    if (simple == usual) return place;
    if (!is_end) continue;
    constexpr std::string_view kAffixes = "id node nodeid vertex vertexid name user userid";
    if (simple.starts_with(usual) && is_one_of(simple.substr(usual.size()), kAffixes)) return place + 1;
    if (simple.ends_with(usual) && is_one_of(simple.substr(0, simple.size() - usual.size()), kAffixes))
      return place + 1;
  }
  return kNowhere;
}

}  // namespace

std::string simplified(std::string_view name) {
  std::string simple = lower(name);
  std::erase_if(simple, [](char c) { return is_ascii(c) && !is_letter(c) && !is_digit(c); });
  return simple;
}

bool names_role(std::string_view name, Role role) { return rank(name, role) != kNowhere; }

bool is_surely_id(std::string_view name) {
  return has_neo4j_type(name, Role::kNode) || is_one_of(simplified(name), "node nodeid id vertex");
}

std::optional<std::size_t> find_role(const Row& header, Role role, std::optional<std::size_t> taken) {
  std::optional<std::size_t> best;
  std::size_t best_rank = kNowhere;
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::size_t its_rank = column == taken ? kNowhere : rank(header[column], role);
    if (its_rank >= best_rank) continue;
    best = column;
    best_rank = its_rank;
  }
  return best;
}

std::optional<std::size_t> find_name(const Row& header, std::string_view name) {
  const std::string simple = simplified(name);
  std::optional<std::size_t> near;
  std::size_t near_count = 0;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (header[column] == name) return column;
    if (!simple.empty() &&
        (simplified(header[column]) == simple || simplified(before_type(header[column])) == simple)) {
      near = column;
      ++near_count;
    }
  }
  return near_count == 1 ? near : std::nullopt;
}

bool has_label_header(const Row& header) {
  const auto is_label = [](const std::string& name) { return is_one_of(simplified(name), "label labels class truth"); };
  return find_role(header, Role::kNode) && !find_role(header, Role::kSource) && header.size() == 2 &&
         is_label(header[1]);
}

std::optional<ColumnPair> find_pair(const Row& header) {
  constexpr std::size_t kColumnsTried = 16;
  const std::size_t count = std::min(header.size(), kColumnsTried);
  // Further on, such a pair more likely describes the ends than names them.
  for (std::size_t first = 0; first < std::min<std::size_t>(count, 2); ++first) {
    const std::string one = simplified(header[first]);
    if (one.size() < 3 || !is_letter(one[0]) || (one.back() != '1' && one.back() != 'a')) continue;
    const std::string stem = one.substr(0, one.size() - 1);
    for (std::size_t second = 0; second < count; ++second) {
      if (simplified(header[second]) == stem + (one.back() == '1' ? '2' : 'b')) return ColumnPair{first, second, stem};
    }
  }
  return std::nullopt;
}

}  // namespace tvgraph::formats
