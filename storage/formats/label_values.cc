#include "storage/formats/label_values.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/quantities.h"
#include "storage/formats/cells/words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

bool is_infinite(std::string_view label) {
  return is_letter(label.back()) && std::isinf(parse_number(label).value_or(0));
}

// "$1,200", "12 %", "3,50 €"
bool is_amount(std::string_view label) {
  const std::optional<Quantity> amount =
      parse_quantity(label, [](auto digits) { return NumberColumn().observe(digits); });
  return amount && (amount->unit == "%" || is_currency(amount->unit));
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
    // A source that has types has a null too, so this text is meant.
    if (reading_.label_type == ValueType::kText) words_.add(row.line, row.label);
    holding_ = true;
  } else if (!is_infinite(row.label) && column_.observe(row.label)) {
    ++numbers_;
    const std::optional<double> number = parse_number(row.label);
    if (number && *number < 0) {
      ++negatives_;
      const bool is_mark = *number == -1 || *number == -99 || *number == -100 || *number == -999 || *number == -9999;
      if (is_mark && (negative_marks_.count == 0 || number == parse_number(negative_marks_.first_detail)))
        negative_marks_.add(row.line, row.label);
    } else {
      others_differ_ = others_differ_ || (first_other_ && first_other_ != number);
      first_other_ = number;
    }
    if (all_digits(row.label)) return;
    if (row.label.find_first_of(".,") != kNowhere) ++fractions_;
    // "1.234" is passed on as it stands, unless commas are known to be decimal.
    const bool may_be_thousands = row.label.size() > 4 && row.label[row.label.size() - 4] == '.';
    holding_ = holding_ || !number || !column_.plain() || may_be_thousands;
  } else {
    words_.add(row.line, row.label);
    if (is_placeholder(row.label)) unknowns_.add(row.line, row.label);
    if (is_amount(row.label)) amounts_.add(row.line, row.label);
  }
}

void LabelValues::add(LabelRow row) {
  if (!std::exchange(started_, true)) {
    const bool written = reading_.label_type == ValueType::kUnknown || reading_.label_type == ValueType::kText;
    written ? column_.lean(reading_.label_commas == true ? std::optional(true) : std::nullopt)
            : void(column_ = NumberColumn("point"));
  }
  if (means_unlabelled(row.label)) row.label = {};
  if (!row.label.empty()) observe(row);
  if (holding_ && words_.count == 0) {
    waiting_.put(row.line);
    waiting_.put(row.time.value);
    waiting_.put(row.time.kind);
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
    const Instant time{reader.get<double>(), reader.get<TimeKind>()};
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
      sink_({node, label, line, time});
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
  if (words_.count == 0) warn_of_doubtful_point(column_, file_, "the labels", context);
  if (words_.count == 0 && !column_.plain() && fractions_ > 0)
    context.note(Place(file_), "the labels have decimal commas");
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
  if (amounts_.count > 1 && 2 * amounts_.count > words_.count + numbers_) {
    context.warn(Place(file_, amounts_.first_line),
                 fmt::format("labels such as {} are read as classes", quote(amounts_.first_detail)),
                 {phrase("if they are amounts, write them with no unit and use {}", option("task", "regress"))});
  }
  warn_of_placeholders();
}

void LabelValues::warn_of_placeholders() const {
  const std::uint64_t labels = numbers_ + words_.count;
  const auto warn = [&](const Tally& marks) {
    reading_.context.warn(
        Place(file_, marks.first_line),
        fmt::format("{} of {} {} {}, which is read as a label like any other", with_commas(marks.count),
                    counted(labels, "label"), marks.count == 1 ? "is" : "are",
                    all_digits(marks.first_detail.substr(1)) ? marks.first_detail : quote(marks.first_detail)),
        {phrase("if it means no label, use {}", option("unlabelled", marks.first_detail))});
  };
  if (unknowns_.count > 0) warn(unknowns_);
  // -1 and 1 are the usual names of two classes.
  const bool stands_out = negative_marks_.count == negatives_ &&
                          (words_.count > 0 || others_differ_ || (first_other_ && first_other_ != 1));
  if (negative_marks_.count > 0 && (stands_out || 2 * negative_marks_.count > labels)) warn(negative_marks_);
}

}  // namespace tvgraph::formats
