#include "storage/formats/arrow/table_notes.h"

#include <nlohmann/json.hpp>

#include <stdexcept>

#include "storage/base/bytes.h"
#include "storage/base/text.h"
#include "storage/formats/cells/times.h"
#include "storage/formats/text/ascii.h"
#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

using nlohmann::json;

// A table of a FlatBuffer. Every method throws std::out_of_range rather than read past the end.
class FlatTable {
 public:
  FlatTable(std::string_view bytes, std::size_t place) : bytes_(bytes), place_(place) {}

  template <class T>
  T scalar(std::size_t slot, T otherwise) const {
    const std::size_t place = place_of(slot);
    return place != 0 ? at<T>(place) : otherwise;
  }
  bool has(std::size_t slot) const { return place_of(slot) != 0; }
  FlatTable table(std::size_t slot) const { return {bytes_, follow(place_of(slot))}; }
  std::size_t size_of_list(std::size_t slot) const { return has(slot) ? at<std::uint32_t>(follow(place_of(slot))) : 0; }
  FlatTable item(std::size_t slot, std::size_t index) const {
    return {bytes_, follow(follow(place_of(slot)) + 4 + 4 * index)};
  }
  std::string text(std::size_t slot) const {
    constexpr std::size_t kLongest = 4096;
    return has(slot) ? std::string(bytes_.substr(follow(place_of(slot)) + 4, std::min(size_of_list(slot), kLongest)))
                     : "";
  }

 private:
  template <class T>
  T at(std::size_t place) const {
    if (bytes_.substr(place).size() < sizeof(T)) throw std::out_of_range("FlatBuffer");
    return load<T>(bytes_.data() + place);
  }
  std::size_t follow(std::size_t place) const { return place + at<std::uint32_t>(place); }
  // 0 for a member that is left out.
  std::size_t place_of(std::size_t slot) const {
    const std::size_t slots = place_ - static_cast<std::size_t>(std::int64_t{at<std::int32_t>(place_)});
    const std::size_t offset = 4 + 2 * slot < at<std::uint16_t>(slots) ? at<std::uint16_t>(slots + 4 + 2 * slot) : 0;
    return offset != 0 ? place_ + offset : 0;
  }

  std::string_view bytes_;
  std::size_t place_;
};

// `type` is a JSON string such as "period[M]".
std::optional<double> seconds_of_period(std::string_view type) {
  constexpr std::array<std::pair<std::string_view, double>, 6> kPeriods = {{{"Q-DEC", 3 * kSecondsAMonth},
                                                                            {"M", kSecondsAMonth},
                                                                            {"D", kSecondsADay},
                                                                            {"h H", 3600},
                                                                            {"min T", 60},
                                                                            {"s S", 1}}};
  constexpr std::string_view kStart = "\"period[";
  if (!type.starts_with(kStart)) return std::nullopt;
  for (const auto& [names, seconds] : kPeriods) {
    if (is_one_of(type.substr(kStart.size(), type.find(']') - kStart.size()), names)) return seconds;
  }
  return std::nullopt;
}

}  // namespace

Cell TableNotes::Range::cell(std::int64_t row, CellStore& store) const {
  const std::int64_t value = start + std::min(row, rows) * step;
  return {.type = Cell::Type::kWhole, .number = static_cast<double>(value), .text = store.keep(std::to_string(value))};
}

void TableNotes::Range::require_rows(std::int64_t count, const std::string& table) const {
  if (count == rows) return;
  throw InputError(Place(table),
                   "has " + counted(count, "row") + ", but its metadata give the index " + quote(name) + " of " +
                       with_commas(rows) + ", so the index is lost",
                   {"make it a column first, with reset_index()"});
}

void TableNotes::read_pandas(std::string_view text) {
  constexpr std::int64_t kLargest = std::int64_t{1} << 61;  // so that no difference overflows
  try {
    const json notes = json::parse(text);
    for (const json& column : notes.at("columns")) {
      if (column.at("pandas_type") == "categorical") categories.insert(column.at("field_name").get<std::string>());
      if (const std::optional<double> seconds = seconds_of_period(column.value("numpy_type", json()).dump()))
        periods.emplace(column.at("field_name"), *seconds);
    }
    for (const json& index : notes.at("index_columns")) {
      if (index.is_string()) indices.insert(index.get<std::string>());
      if (index.is_string() || !index.at("name").is_string()) continue;
      const std::array<std::int64_t, 3> numbers = {index.at("start"), index.at("stop"), index.at("step")};
      const auto [start, stop, step] = numbers;
      if (step == 0 ||
          std::ranges::any_of(numbers, [](std::int64_t each) { return each > kLargest || each < -kLargest; }))
        continue;
      range = {index.at("name"), start, step,
               std::max<std::int64_t>((stop - start + step - (step > 0 ? 1 : -1)) / step, 0)};
    }
  } catch (const json::exception&) {
    // What was understood so far stands.
  }
}

void TableNotes::read_arrow_schema(std::string_view message) {
  // The slots and the numbers of Arrow's Message.fbs and Schema.fbs.
  constexpr std::size_t kHeader = 2;
  constexpr std::size_t kFields = 1;
  constexpr std::size_t kKindOfType = 2;
  constexpr std::size_t kType = 3;
  constexpr std::size_t kDictionary = 4;
  constexpr std::uint8_t kDuration = 18;
  constexpr std::array<std::int64_t, 4> kTicks = {1, 1'000, 1'000'000, 1'000'000'000};
  try {
    message = message.substr(message.starts_with("\xFF\xFF\xFF\xFF") ? 8 : 4);
    if (message.size() < 4) return;
    const FlatTable schema = FlatTable(message, load<std::uint32_t>(message.data())).table(kHeader);
    for (std::size_t i = 0; i < schema.size_of_list(kFields); ++i) {
      const FlatTable field = schema.item(kFields, i);
      if (field.has(kDictionary)) categories.insert(field.text(0));
      if (field.scalar<std::uint8_t>(kKindOfType, 0) == kDuration)
        durations.emplace(field.text(0), kTicks.at(field.table(kType).scalar<std::uint16_t>(0, 1)));
    }
  } catch (const std::out_of_range&) {
    // What was understood so far stands.
  }
}

std::string_view metadata_value(const char* metadata, std::string_view key) {
  if (metadata == nullptr) return {};
  const auto take_text = [&metadata] {
    const std::string_view text(metadata + 4, load<std::int32_t>(metadata));
    metadata = text.end();
    return text;
  };
  auto pairs = load<std::int32_t>(metadata);
  for (metadata += 4; pairs > 0; --pairs) {
    const bool found = take_text() == key;
    if (const std::string_view value = take_text(); found) return value;
  }
  return {};
}

std::optional<std::string> parse_json_string(std::string_view text) {
  if (!text.starts_with('"')) return std::nullopt;
  const json value = json::parse(text, nullptr, /*allow_exceptions=*/false);
  return value.is_string() ? std::optional(value.get<std::string>()) : std::nullopt;
}

}  // namespace tvgraph::formats
