#include "storage/formats/bytes/lakes.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <charconv>
#include <filesystem>
#include <fstream>
#include <set>

#include "storage/formats/text/ascii.h"
#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

// "a b" for "a%20b".
std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned code = 0;
    const char* const digits = text.data() + i + 1;
    const bool escape =
        text[i] == '%' && i + 2 < text.size() && std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += escape ? static_cast<char>(code) : text[i];
    i += escape ? 2 : 0;
  }
  return plain;
}

[[noreturn]] void refuse(const std::string& folder, std::string_view what) {
  throw InputError(Place(folder), fmt::format("is {}, so its files may hold rows that were deleted", what),
                   {"read it with its own library, and write it as plain Parquet or pass it on as an Arrow stream"});
}

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    names.push_back(entry->path().filename());
  std::ranges::sort(names);
  return names;
}

void apply(const json& action, const std::string& folder, std::set<std::string>& live) {
  if (action.contains("metaData")) {
    const json settings = action["metaData"].value("configuration", json::object());
    if (settings.is_object() && settings.value("delta.columnMapping.mode", "none") != "none")
      refuse(folder, "a Delta table that maps its columns' names, and its log cannot be followed");
  }
  if (action.contains("remove")) live.erase(unescaped(action["remove"].at("path").get<std::string>()));
  if (!action.contains("add")) return;
  const std::string path = unescaped(action["add"].at("path").get<std::string>());
  if (!action["add"].value("deletionVector", json()).is_null()) refuse(folder, "a Delta table with deletion vectors");
  if (path.starts_with('/') || contains(path, ":/") || contains("/" + path, "/../"))
    refuse(folder, "a Delta table with files in other places, and its log cannot be followed");
  live.insert(path);
}

// By their paths from the table's folder.
std::set<std::string> follow_delta_log(const fs::path& log, const std::string& folder) {
  constexpr std::size_t kDigits = 20;
  std::set<std::string> live;
  std::uint64_t version = 0;
  for (const std::string& name : names_in(log)) {
    if (name.size() < kDigits || !all_digits(name.substr(0, kDigits)) || name.substr(kDigits) != ".json") continue;
    if (parse_whole(name.substr(0, kDigits)) != version++) refuse(folder, "a Delta table whose log lacks some commits");
    std::ifstream commit(log / name);
    try {
      for (std::string line; std::getline(commit, line);) {
        if (!trim(line).empty()) apply(json::parse(line), folder, live);
      }
    } catch (const json::exception&) {
      refuse(folder, "a Delta table whose log is damaged");
    }
    if (!commit.eof()) refuse(folder, "a Delta table whose log cannot be read");
  }
  if (version == 0) refuse(folder, "a Delta table whose log has no commit");
  return live;
}

}  // namespace

Partitions partitions_of(const std::string& file, const std::string& folder) {
  Partitions partitions;
  for (const fs::path& step : fs::path(file).lexically_relative(folder).parent_path()) {
    const std::string name = step;
    const std::size_t mark = name.find('=');
    if (mark == kNowhere || mark == 0) continue;
    const std::string value = unescaped(name.substr(mark + 1));
    partitions.emplace_back(unescaped(name.substr(0, mark)), value == "__HIVE_DEFAULT_PARTITION__" ? "" : value);
  }
  return partitions;
}

std::optional<std::vector<std::string>> files_of_lake_table(const std::string& folder) {
  std::error_code ignored;
  const fs::path named = fs::canonical(folder, ignored);
  fs::path root = named;
  while (contains(root.filename().string(), "=") && !fs::exists(root / "_delta_log", ignored))
    root = root.parent_path();
  if (fs::exists(root / ".hoodie", ignored)) refuse(folder, "a Hudi table");
  if (!fs::exists(root / "_delta_log", ignored)) {
    for (const std::string& name : names_in((root.filename() == "data" ? root.parent_path() : root) / "metadata")) {
      if (contains(name, ".metadata.json")) refuse(folder, "an Iceberg table");
    }
    return std::nullopt;
  }
  std::vector<std::string> files;
  for (const std::string& path : follow_delta_log(root / "_delta_log", folder)) {
    const fs::path inside = (root / path).lexically_relative(named);
    if (!inside.empty() && *inside.begin() != "..") files.push_back(folder / inside);
  }
  return files;
}

}  // namespace tvgraph::formats
