#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace tvgraph::postgres {

// The SQLSTATEs of the extension's own errors.
namespace sqlstate {
inline constexpr const char* kDataException = "22000";
inline constexpr const char* kNullValueNotAllowed = "22004";
inline constexpr const char* kInvalidParameterValue = "22023";
inline constexpr const char* kUntranslatableCharacter = "22P05";
inline constexpr const char* kInsufficientPrivilege = "42501";
inline constexpr const char* kInvalidName = "42602";
inline constexpr const char* kDuplicateColumn = "42701";
inline constexpr const char* kUndefinedColumn = "42703";
inline constexpr const char* kUndefinedObject = "42704";
inline constexpr const char* kDatatypeMismatch = "42804";
inline constexpr const char* kWrongObjectType = "42809";
inline constexpr const char* kUndefinedTable = "42P01";
inline constexpr const char* kOutOfMemory = "53200";
inline constexpr const char* kConfigurationLimitExceeded = "53400";
inline constexpr const char* kProgramLimitExceeded = "54000";
inline constexpr const char* kNotInPrerequisiteState = "55000";
inline constexpr const char* kQueryCanceled = "57014";
inline constexpr const char* kSystemError = "58000";
inline constexpr const char* kIoError = "58030";
inline constexpr const char* kNoDataFound = "P0002";
inline constexpr const char* kInternalError = "XX000";
}  // namespace sqlstate

// Becomes an ERROR once the call has been unwound. Any thread may throw it. Its texts are UTF-8.
class Error : public std::runtime_error {
 public:
  Error(const char* sqlstate, const std::string& message, const std::string& hint)
      : std::runtime_error(message), sqlstate_(sqlstate), hint_(hint) {}

  const char* sqlstate() const { return sqlstate_; }
  const char* hint() const { return hint_.what(); }

 private:
  const char* sqlstate_;
  std::runtime_error hint_;  // a text that is copied without throwing
};

inline std::string in_quotes(const std::string& text) { return '"' + text + '"'; }

inline std::string joined(const std::vector<std::string>& texts, const char* between = ", ") {
  std::string all;
  for (const std::string& text : texts) all += (&text == texts.data() ? "" : between) + text;
  return all;
}

// For options that are wrong.
[[noreturn]] inline void refuse(const std::string& message, const std::string& hint) {
  throw Error(sqlstate::kInvalidParameterValue, message, hint);
}

}  // namespace tvgraph::postgres
