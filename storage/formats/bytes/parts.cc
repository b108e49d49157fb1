#include "storage/formats/bytes/parts.h"

#include <fmt/format.h>

#include <cstring>
#include <filesystem>

#include "storage/base/text.h"
#include "storage/formats/bytes/lakes.h"
#include "storage/formats/bytes/members.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

namespace fs = std::filesystem;

// What the names of all parts share; nothing for a name that no part would have.
std::optional<std::string> stem_of_part(const fs::path& path) {
  const std::string name = lower(path.filename().string());
  const std::size_t digit = name.substr(0, name.find(".bz2")).find_first_of("0123456789");
  if (digit != kNowhere) return name.substr(0, digit);
  return name.size() == 3 && name[0] == 'x' ? std::optional<std::string>("x") : std::nullopt;  // xaa, xab, ...
}

// Each write to a data set names its parts after a GUID of its own, and in a partition's folder any name will do.
bool is_named_by_program(const std::string& path, const std::string& folder) {
  constexpr std::size_t kShortestGuid = 32;
  const std::string name = lower(fs::path(path).filename().string());
  const auto is_hex = [](char c, int /*unused*/) { return is_digit(c) || (c >= 'a' && c <= 'f') || c == '-'; };
  return std::search_n(name.begin(), name.end(), kShortestGuid, 0, is_hex) != name.end() ||
         (is_one_of(extension_of(path), "parquet parq pq") && !partitions_of(path, folder).empty());
}

Row words_of(std::string_view line) {
  std::string text(line);
  std::replace_if(
      text.begin(), text.end(),
      [](char c) {
        return is_control(c) || contains(",;|\"", {&c, 1});
      },
      ' ');
  Row words;
  for (std::string_view rest = trim(text); !rest.empty();) words.emplace_back(take_word(rest));
  return words;
}

// Whether both are headers, and differ.
bool is_other_header(const Row& first, const Row& later) {
  const auto is_shared_name = [&](const std::string& word) {
    return is_column_name(word) && std::ranges::count(later, word) > 0;
  };
  const auto is_number = [](const std::string& word) { return parse_number(word).has_value(); };
  const auto shared = std::ranges::count_if(first, is_shared_name);
  if (first == later || shared == 0 || std::ranges::any_of(first, is_number) || std::ranges::any_of(later, is_number))
    return false;
  return is_one_of(lower(first[0]), "id node") || (2 * shared >= std::ssize(first) && shared > 1);
}

class JoinedParts final : public Stream {
 public:
  JoinedParts(const std::string& folder, std::vector<std::string> parts,
              std::function<StreamPtr(const std::string&)> open)
      : Stream(folder), parts_(std::move(parts)), open_(std::move(open)) {}

  bool is_joined() const override { return true; }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    while (current_ || open_next()) {
      if (const std::size_t size = current_->read(out, room)) {
        in_line_ = !is_line_end(out[size - 1]);
        return size;
      }
      current_.reset();
      *out = '\n';
      if (std::exchange(in_line_, false)) return 1;
    }
    return 0;
  }

  bool open_next() {
    if (next_ == parts_.size()) return false;
    current_ = open_(parts_[next_++]);
    std::string_view head = current_->peek(kKiB).substr(0, kKiB);
    const Row words = words_of(take_line(head));
    if (first_words_.empty()) first_words_ = words;
    if (is_other_header(first_words_, words)) {
      throw InputError(Place(current_->name(), 1),
                       "has other columns than the first part, or has them in another order",
                       {"name the files one by one, or append each"});
    }
    return true;
  }

  std::vector<std::string> parts_;
  std::function<StreamPtr(const std::string&)> open_;
  std::size_t next_ = 0;
  StreamPtr current_;
  Row first_words_;
  bool in_line_ = false;
};

}  // namespace

bool named_as_parts(const std::string& one, const std::string& other) {
  const std::optional<std::string> stem = stem_of_part(one);
  return stem && stem == stem_of_part(other) && extension_of(one) == extension_of(other);
}

namespace {

std::vector<std::string> find_parts(const std::string& folder) {
  std::vector<std::string> parts;
  std::optional<std::string> first_named;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    std::error_code ignored;
    if (name.starts_with('_') || name.starts_with('.')) {  // _SUCCESS, _temporary, checksums
      entry.disable_recursion_pending();
    } else if (!entry->is_directory(ignored)) {
      parts.push_back(entry->path());
      if (!first_named && !is_named_by_program(parts.back(), folder)) first_named = parts.back();
      if (is_named_by_program(parts.back(), folder) ? extension_of(parts.front()) == extension_of(parts.back())
                                                    : named_as_parts(first_named.value(), parts.back()))
        continue;
      throw InputError(Place(folder),
                       fmt::format("is a directory, and {} is not named as one of a table's parts", quote(name)),
                       {"name the files in it"});
    }
  }
  if (error) fail_to_read(folder, error.value());
  return parts;
}

}  // namespace

std::vector<std::string> list_parts(const std::string& folder) {
  std::optional<std::vector<std::string>> logged = files_of_lake_table(folder);
  std::vector<std::string> parts = logged ? std::move(*logged) : find_parts(folder);
  if (parts.empty()) throw InputError(Place(folder), "is a directory with no data file in it");
  // So that part 10 comes after part 9.
  std::ranges::sort(parts,
                    [](const std::string& a, const std::string& b) { return ::strverscmp(a.c_str(), b.c_str()) < 0; });
  return parts;
}

StreamPtr join_parts(const std::string& folder, std::vector<std::string> parts,
                     std::function<StreamPtr(const std::string&)> open, const Context& context) {
  if (const std::string partition = fs::path(parts[0]).lexically_relative(folder).parent_path();
      contains(partition, "=")) {
    context.warn(Place(folder),
                 fmt::format("the column in the names of folders such as {} is not read", quote(partition)),
                 {"if it is needed, write the table without partitions"});
  }
  return std::make_unique<JoinedParts>(folder, std::move(parts), std::move(open));
}

}  // namespace tvgraph::formats
