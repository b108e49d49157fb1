#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

namespace tvgraph {

// What one column of numbers or categories was like when a model was fitted.
struct ColumnSummary {
  // A bin for each range or common category, then one for the other categories, and last one for missing cells.
  std::size_t bins() const { return edges.size() + common.size() + 2; }
  bool is_sound() const {
    return counts.size() == bins() && std::ranges::is_sorted(edges) && std::ranges::is_sorted(seen);
  }

  std::string full_name() const { return relation.empty() ? name : relation + "." + name; }

  static void members(auto& self, auto& visit) {
    visit(self.name, self.of_categories, self.of_dates, self.lowest, self.highest, self.median, self.edges, self.common,
          self.seen, self.novelty, self.counts, self.relation, self.until);
  }

  std::string name;
  bool of_categories = false;
  bool of_dates = false;
  float lowest = 0;
  float highest = 0;
  float median = 0;
  std::vector<float> edges;  // each is the greatest value of its bin
  std::vector<std::string> common;
  std::vector<std::uint32_t> seen;  // a hash of every category
  float novelty = 0;  // the share of cells whose category no other had, which is how often a new one is to be expected
  std::vector<std::uint32_t> counts;
  std::string relation;  // whose rows have it; empty for the labelled nodes' own features
  double until = 0;      // the time of that relation's latest row
};

}  // namespace tvgraph
