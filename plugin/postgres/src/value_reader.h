#pragma once

#include <optional>

#include "plugin/postgres/src/table.h"
// Last.
#include "plugin/postgres/src/backend.h"

namespace tvgraph::postgres {

// Turns the values of one column of a query into cells. All of it needs a guard.
class ValueReader {
 public:
  // Sets the column's type. Throws Error for a type that is of no such use.
  void prepare(Oid type, Use use, Column& column);
  // In place of that: whether every value of the type is a feature, which JSON's objects are not.
  bool can_be_feature(Oid type, Column& column);
  // It may palloc.
  Cell read(Datum value, Batch& batch);

 private:
  // Returns how to mend a column that is of no such use, or null.
  const char* learn_type(Oid type, Use use, Column& column);
  bool find_cast_to_array(Oid type);
  Cell read_list(Datum value, Batch& batch);
  void check_lower_bound(int bound);
  std::optional<Cell> read_quantity(Datum value) const;
  std::string_view converted(std::string_view text) const;
  Cell read_single(Datum value, Batch& batch);
  template <class Number>
  Cell read_number(Number number, Batch& batch) const;

  const Column* column_ = nullptr;
  Use use_ = Use::kId;
  Oid type_ = InvalidOid;  // of one value or element, under any domain
  bool reads_bits_ = false;
  std::optional<int> lower_bound_;  // of the arrays so far
  int16 length_ = 0;
  bool by_value_ = false;
  char alignment_ = 0;
  FmgrInfo output_{};
  FmgrInfo to_array_{};  // set for a type such as pgvector's
};

}  // namespace tvgraph::postgres
