#pragma once

#include <string_view>
#include <vector>

#include "storage/formats/sniff/column_names.h"

// What the words in a column's name say of it. "nameOrig" and "name_orig" have the same two.
namespace tvgraph::formats {

// Whether it is more likely a column's name than a node's id.
bool is_column_name(std::string_view name);
// "account", "page_id".
bool names_nodes(std::string_view name);
// "parent_id", "friend": nodes that the row's own node is related to.
bool names_relatives(std::string_view name);
// "amount", "type", "start_time": something about an edge, and not an end of it.
bool names_property(std::string_view name);
// "Unnamed: 0", "index", "transaction_id".
bool names_row_key(std::string_view name);
// "distance", "length_km": the larger, the less alike.
bool names_distance(std::string_view name);
// "userId" and "movieId", but not "user_id" and "friend_id".
bool name_two_kinds(std::string_view one, std::string_view other);

// The columns whose names differ as "from_url" and "to_url" do, the leftmost first.
std::vector<ColumnPair> find_directed_pairs(const Row& header);

}  // namespace tvgraph::formats
