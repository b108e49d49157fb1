#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What people call the columns of their tables. Names are compared without case, blanks or punctuation.
namespace tvgraph::formats {

using Row = std::vector<std::string>;

enum class Role { kSource, kTarget, kWeight, kNode, kLabel, kShare };

// Whether `name` is a usual one for that role.
bool names_role(std::string_view name, Role role);
// "node" or "id", which nothing but a column of ids is called.
bool is_surely_id(std::string_view name);
// The column with the most usual name for that role, other than `taken`.
std::optional<std::size_t> find_role(const Row& header, Role role, std::optional<std::size_t> taken = {});
// The column of that very name; else the only one that differs from it by case, punctuation or a Neo4j type.
std::optional<std::size_t> find_name(const Row& header, std::string_view name);

// Two columns whose names differ only as the two ends of an edge do: "protein1" and "protein2", "id_a" and "id_b".
struct ColumnPair {
  std::size_t first = 0;
  std::size_t second = 0;
  std::string stem;  // simplified
};
std::optional<ColumnPair> find_pair(const Row& header);

// "node,label", and no name of an edge's end.
bool has_label_header(const Row& header);

// Lower case, with only letters and digits.
std::string simplified(std::string_view name);

}  // namespace tvgraph::formats
