#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <string>

// Points in time, as rows, labels and questions have them.
namespace tvgraph {

// All the times of one store are of one kind. A date is the seconds since 1970 began, in UTC.
enum class TimeKind : std::uint8_t { kNone, kDates, kNumbers };

// The time of a row that has none: it has always been there.
inline constexpr double kAlways = -std::numeric_limits<double>::infinity();

struct Instant {
  explicit operator bool() const { return kind != TimeKind::kNone; }
  friend bool operator==(const Instant&, const Instant&) = default;

  double value = kAlways;
  TimeKind kind = TimeKind::kNone;
};

inline const char* name_of(TimeKind kind) { return kind == TimeKind::kDates ? "dates" : "plain numbers"; }

// In ISO 8601, as "2021-03-04T14:05:09" or the date alone at midnight; or as the number. It reads back the same.
std::string spelled(Instant time);

// Between a time and a whole number that sorts as it does.
inline std::uint64_t time_key(double time) {
  const auto bits = std::bit_cast<std::uint64_t>(time == 0 ? 0.0 : time);
  return bits >> 63 != 0 ? ~bits : bits | std::uint64_t{1} << 63;
}
inline double time_of_key(std::uint64_t key) {
  return std::bit_cast<double>(key >> 63 != 0 ? key ^ std::uint64_t{1} << 63 : ~key);
}

}  // namespace tvgraph
