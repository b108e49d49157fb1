#include "plugin/postgres/src/rows.h"

#include <charconv>
#include <utility>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {

using Kind = Cell::Kind;

Rows::Rows(const Job& job, Input& input) : job_(job), input_(input) { fetch_ahead(); }

void Rows::fetch_ahead() {
  job_.worker().begin([this] { input_.fetch(ahead_); });
}

bool Rows::next_batch() {
  if (ended_) return false;
  job_.worker().finish();
  std::swap(batch_, ahead_);
  end_ = 0;
  ended_ = batch_.cells.empty();
  if (!ended_) fetch_ahead();
  if (!batch_.rounded_id.empty() && !std::exchange(warned_of_floats_, true)) {
    job_.warn("the ids of " + (input_.name.starts_with("the ") ? input_.name : "the " + input_.name) +
                  " are floats, which have lost the last digits of ids as large as " + batch_.rounded_id,
              "Keep the ids as bigint, numeric or text from their source on.");
  }
  if (ended_ && null_weights_ > 0) {
    job_.warn(in_quotes(input_.columns[weight_column_].name) + " is NULL on " + std::to_string(null_weights_) +
                  " of the edges; each of those weighs 1",
              "Give them another weight with coalesce().");
  }
  return !ended_;
}

std::string_view Rows::id(std::size_t column) const {
  if ((*this)[column].kind != Kind::kNull) return batch_.text((*this)[column]);
  fail(sqlstate::kNullValueNotAllowed, "the id in the column " + in_quotes(input_.columns[column].name) + " is NULL",
       "Leave such rows out with WHERE.");
}

std::string_view Rows::node(std::string& room) const {
  for (std::size_t column = 0; column < input_.ids; ++column) id(column);
  room = job_.request().prefix;
  add_key(0, input_.ids, room);
  return room;
}

bool Rows::add_key(std::size_t first, std::size_t count, std::string& id) const {
  for (std::size_t column = first; column < first + count; ++column) {
    const std::string_view part = batch_.text((*this)[column]);
    if (part.empty()) return false;
    if (count == 1) {
      id += part;
      continue;
    }
    if (column > first) id += ',';
    for (const char c : part) id.append(c == ',' || c == '\\' ? "\\" : "") += c;
  }
  return true;
}

double Rows::weight(std::size_t column) {
  const Cell& cell = (*this)[column];
  if (cell.kind == Kind::kNumber) return cell.number;
  if (cell.kind == Kind::kNull) {
    weight_column_ = column;
    ++null_weights_;
    return 1;
  }
  const std::string_view text = batch_.text(cell);
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error == std::errc() && end == text.end()) return weight;
  fail(sqlstate::kDataException, "the weight " + in_quotes(std::string(text)) + " is not a number within range",
       "Weights are similarities from 0 to 3.4e38.");
}

void Rows::fail(const char* sqlstate, const std::string& fault, const std::string& hint) const {
  throw Error(sqlstate, input_.name + ", row " + std::to_string(count_) + ": " + fault, hint);
}

void Rows::fail(const host::BadValue& error) const {
  fail(sqlstate::kDataException, error.what(), as_sentence(error.remedy));
}

}  // namespace tvgraph::postgres
