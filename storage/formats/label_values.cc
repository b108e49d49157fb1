#include "storage/formats/label_values.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

bool is_infinite(std::string_view label) {
  return is_letter(label.back()) && std::isinf(parse_number(label).value_or(0));
}

}  // namespace

LabelValues::LabelValues(std::string file, std::optional<std::string> unlabelled, Reading& reading,
                         const LabelSink& sink)
    : file_(std::move(file)),
      unlabelled_(std::move(unlabelled)),
      reading_(reading),
      sink_(sink),
      column_(reading.options.decimal),
      waiting_(reading.context.temp_dir()) {}

bool LabelValues::means_unlabelled(std::string_view label) const {
  if (!unlabelled_) return false;
  const std::optional<double> number = parse_number(*unlabelled_);
  return label == *unlabelled_ || (number && number == parse_number(label));
}

void LabelValues::observe(const LabelRow& row) {
  if (is_no_value(row.label)) {
    no_values_.add(row.line, row.label);
    holding_ = true;
  } else if (!is_infinite(row.label) && column_.observe(row.label)) {
    ++numbers_;
    if (all_digits(row.label)) return;
    const std::optional<double> number = parse_number(row.label);
    if (number == -1) ++minus_ones_;
    if (row.label.find_first_of(".,") != kNowhere) ++fractions_;
    // "1.234" is passed on as it stands, unless commas are known to be decimal.
    const bool may_be_thousands = row.label.size() > 4 && row.label[row.label.size() - 4] == '.';
    holding_ = holding_ || !number || !column_.plain() || may_be_thousands;
  } else {
    words_.add(row.line, row.label);
  }
}

void LabelValues::add(LabelRow row) {
  if (means_unlabelled(row.label)) row.label = {};
  if (!row.label.empty()) observe(row);
  if (holding_ && words_.count == 0) {
    waiting_.put(row.line);
    waiting_.put_text(row.node);
    waiting_.put_text(row.label);
    return;
  }
  if (waiting_.size() > 0) release();
  sink_(row);
}

void LabelValues::release() {
  const bool among_numbers = words_.count == 0;
  BadLines bad(file_, reading_);
  std::string node;
  std::string respelled;
  for (SpillReader reader(waiting_); !reader.done();) {
    const auto line = reader.get<std::uint64_t>();
    constexpr std::uint64_t kPollEvery = 4096;
    if (line % kPollEvery == 0) reading_.context.throw_if_cancelled();
    node = reader.get_text();
    std::string_view label = reader.get_text();
    try {
      if (among_numbers && is_no_value(label)) {
        label = {};
      } else if (among_numbers && !label.empty() && !(column_.plain() && parse_number(label))) {
        respelled = column_.respell(label).value_or(std::string(label));
        label = means_unlabelled(respelled) ? std::string_view() : respelled;
      }
      sink_({node, label, line});
    } catch (const BadLine& fault) {
      bad.add(line, fault.message());
    }
  }
  bad.report();
  waiting_ = Spill(reading_.context.temp_dir());
}

void LabelValues::finish() {
  release();
  const Context& context = reading_.context;
  if (words_.count == 0 && !column_.plain()) context.note(Place(file_), "the labels have decimal commas");
  if (no_values_.count > 0 && words_.count == 0) {
    context.note(Place(file_),
                 fmt::format("read {} such as {} on line {} as no value", counted(no_values_.count, "label"),
                             quote(no_values_.first_detail), no_values_.first_line));
  } else if (no_values_.count > 0 && no_values_.first_detail != "-") {  // beside "+", it is plainly a class
    context.warn(Place(file_, no_values_.first_line),
                 fmt::format("{} is read as a class, as the labels are words", quote(no_values_.first_detail)),
                 {phrase("if it means no label, use {}", option("unlabelled", no_values_.first_detail))});
  }
  if (words_.count > 0 && fractions_ > words_.count) {
    context.warn(Place(file_, words_.first_line),
                 fmt::format("the label {} is not a number, though most are, so all are read as classes",
                             quote(words_.first_detail)),
                 {"mend it", phrase("use {}", option("unlabelled"))});
  }
  if (2 * minus_ones_ > numbers_ + words_.count) {
    context.warn(Place(file_),
                 fmt::format("{} of {} are -1, which is read as a label like any other", with_commas(minus_ones_),
                             counted(numbers_ + words_.count, "label")),
                 {phrase("if it means no label, use {}", option("unlabelled", "-1"))});
  }
}

}  // namespace tvgraph::formats
