#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "storage/base/spill.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/reading.h"
#include "storage/store/label_source.h"

namespace tvgraph::formats {

// Turns labels as written into labels as meant. "NA" is no value and "1,5" a number if every other label is a number;
// otherwise they are classes. From the first such label until that is known, the rows wait in a spill file.
class LabelValues {
 public:
  LabelValues(std::string file, std::optional<std::string> unlabelled, Reading& reading, const LabelSink& sink);

  void add(LabelRow row);
  // Sends the rows that wait, and says what is worth knowing.
  void finish();

 private:
  bool means_unlabelled(std::string_view label) const;
  void observe(const LabelRow& row);
  void release();
  void warn_of_placeholders() const;

  std::string file_;
  std::optional<std::string> unlabelled_;
  Reading& reading_;
  const LabelSink& sink_;
  NumberColumn column_;
  Spill waiting_;
  bool started_ = false;
  bool holding_ = false;
  std::uint64_t numbers_ = 0;
  std::uint64_t fractions_ = 0;
  std::uint64_t negatives_ = 0;
  std::optional<double> first_other_;  // number, that is not negative
  bool others_differ_ = false;
  Tally negative_marks_;  // such as -1, all alike
  Tally unknowns_;
  Tally amounts_;  // with a sign of their unit
  Tally words_;
  Tally no_values_;
};

}  // namespace tvgraph::formats
