#include "storage/formats/table/edge_weights.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/relations/edge_events.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/table/dictionary.h"

namespace tvgraph::formats {
namespace {

std::optional<std::size_t> find_dictionary(const Layout& layout, const Ends& ends) {
  const std::size_t next = std::max(ends.source, ends.target) + 1;
  for (std::size_t column = next; column < (layout.header.empty() ? next + 1 : std::min(layout.width, next + 16));
       ++column) {
    const ColumnValues values(layout, column);
    const auto opens = [](std::string_view text) { return text.starts_with('{'); };
    const auto has_key = [](std::string_view text) { return text.find_first_of(":=") != kNowhere; };  // as no GUID has
    if (values.filled() > 0 && std::all_of(values.values().begin(), values.values().end(), opens) &&
        (layout.header.empty() || std::any_of(values.values().begin(), values.values().end(), has_key))) {
      return column;
    }
  }
  return std::nullopt;
}

template <class Texts>
std::string joined(const Texts& fields, std::size_t first, std::string_view delimiter) {
  std::string text;
  for (std::size_t i = first; i < fields.size(); ++i) text.append(i > first ? delimiter : "").append(fields[i]);
  return text;
}

}  // namespace

EdgeWeights::EdgeWeights(const Layout& layout, const Ends& ends, const EdgeRequest& request, Reading& reading)
    : layout_(layout), dictionary_(find_dictionary(layout, ends)) {
  if (request.options.unweighted) return;
  choose_column(ends, request);
  if (column_ == dictionary_ ||
      (column_ && request.options.weight_column.empty() && is_event_column(layout, request.options, *column_)))
    column_.reset();
  if (!column_ && dictionary_) choose_key(request, reading);
  if (!column_) return;
  numbers_ = layout.numbers_in(*column_, reading);
  warn_of_doubtful_point(numbers_, layout.file, layout.describe_column(*column_), reading.context);
  if (!request.distances && *column_ < layout.header.size() && names_distance(layout.header[*column_]))
    warn_of_distances(layout.file, layout.describe_column(*column_), reading);
}

void EdgeWeights::choose_column(const Ends& ends, const EdgeRequest& request) {
  const std::string& choice = request.options.weight_column;
  if (!choice.empty()) {
    if (!dictionary_ || all_digits(choice) || find_name(layout_.header, choice)) {
      column_ = layout_.chosen_column(choice, "weight");
    } else {
      key_ = choice;
    }
    return;
  }
  std::size_t next = std::max(ends.source, ends.target) + 1;
  if (!layout_.header.empty() || (next != 2 && !ends.moved)) {
    const auto distance = std::find_if(layout_.header.begin(), layout_.header.end(), names_distance);
    column_ = request.distances && distance != layout_.header.end()
                  ? std::optional<std::size_t>(distance - layout_.header.begin())
                  : find_role(layout_.header, Role::kWeight);
    if (!column_ && !dictionary_ && layout_.width > 2)
      remark_ = phrase(" (name a column of weights with {})", option("weight"));
    return;
  }
  while (next + 1 < layout_.width && ColumnValues(layout_, next).filled() == 0) ++next;
  if (next >= layout_.width || dictionary_ || is_event_column(layout_, request.options, next)) return;
  const ColumnValues values(layout_, next);
  const std::string position = std::to_string(next + 1);
  if (values.has_dates() || values.has_unix_times()) {
    remark_ =
        phrase(", as column {} looks like a time (if it is a weight, use {})", position, option("weight", position));
    return;
  }
  if (values.has_words() && !ends.named) refuse_words(ends, next);
  column_ = next;
}

// To ignore such a column is safe only if the ends are certain.
void EdgeWeights::refuse_words(const Ends& ends, std::size_t column) const {
  const ColumnValues source(layout_, ends.source);
  const ColumnValues target(layout_, ends.target);
  const ColumnValues words(layout_, column);
  const bool apart = words.shared_with(source) + words.shared_with(target) == 0;
  if (!ends.doubt && apart && (source.is_like(target) || (source.has_numbers() && target.has_numbers()))) return;
  throw InputError(Place(layout_.file, layout_.first_line),
                   fmt::format("column {} has words such as {}, which are no weights; which columns are the ends?",
                               column + 1, quote(*words.values().begin())),
                   {phrase("if the middle one is a relation, use {}", ends_options(layout_, ends.source, column)),
                    phrase("if the last only describes the edge, use {} {}",
                           ends_options(layout_, ends.source, ends.target), option("unweighted")),
                    phrase("if each row is a node and its neighbours, use {}", option("format", "adjlist")),
                    "if ids have blanks in them, put them in quotes"});
}

void EdgeWeights::choose_key(const EdgeRequest& request, Reading& reading) {
  reads_dictionary_ = true;
  bool found = false;
  std::string other;  // that might be meant for the weight
  for (const Row& row : layout_.sample) {
    try {
      for_each_entry(joined(row, dictionary_.value(), layout_.delimiter),
                     [&](std::string_view key, std::string_view value) {
                       if (key_.empty() && request.distances && names_distance(key)) key_ = key;
                       found = found || (key_.empty() ? names_role(key, Role::kWeight) : key == key_);
                       if (parse_number(value) &&
                           (names_distance(key) ||
                            is_one_of(simplified(key), "value count score amount rating freq frequency capacity")))
                         other = key;
                     });
    } catch (const BadLine&) {
      // Reported with its line, when the row is read.
    }
  }
  if (!found && !key_.empty())
    throw InputError(Place(layout_.file), phrase("none of the first edges has the attribute {} that {} names",
                                                 quote(key_), option("weight")));
  if (!request.distances && names_distance(key_))
    warn_of_distances(layout_.file, "the attribute " + quote(key_), reading);
  if (found || other.empty()) return;
  reading.context.warn(Place(layout_.file),
                       fmt::format("the edges have the attribute {} and no \"weight\", so each weighs 1", quote(other)),
                       {phrase("use {}{}", option("weight", other),
                               names_distance(other) ? phrase(" {}", option("distances")) : Phrase()),
                        phrase("say so with {}", option("unweighted"))});
}

double EdgeWeights::of(Cells row) const {
  if (!column_) return reads_dictionary_ ? from_dictionary(row[dictionary_.value()].text) : 1;
  const Cell& cell = row[*column_];
  const bool is_number = cell.type >= Cell::Type::kFlag && cell.type <= Cell::Type::kNumber;
  return is_number ? checked_weight(cell.number) : read_weight(spelled(cell), numbers_);
}

double EdgeWeights::from_dictionary(Fields fields) const {
  return from_dictionary(joined(fields, dictionary_.value(), layout_.delimiter));
}

double EdgeWeights::from_dictionary(std::string_view text) const {
  std::optional<std::string_view> weight;
  if (trim(text).empty() || text.starts_with(layout_.delimiter)) return 1;
  for_each_entry(text, [&](std::string_view key, std::string_view value) {
    if (key_.empty() ? key == "weight" || (!weight && names_role(key, Role::kWeight)) : key == key_) weight = value;
  });
  return weight ? read_weight(*weight) : 1;
}

Phrase EdgeWeights::describe() const {
  if (reads_dictionary_)
    return fmt::format("weights from the attribute '{}'", key_.empty() ? "weight" : printable(key_));
  if (!column_) return phrase("unweighted{}", remark_);
  return fmt::format("weights from {}{}", layout_.describe_column(*column_),
                     numbers_.plain() ? "" : ", with decimal commas");
}

}  // namespace tvgraph::formats
