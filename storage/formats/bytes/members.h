#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tvgraph::formats {

// What a file is opened for.
enum class Content { kEdges, kLabels, kFeatures, kOther };

// Whether the name of a file, a sheet or an array suggests that content.
bool name_suggests(std::string_view name, Content content);

// Picks, by name alone, the member of an archive that holds the content.
class MemberChooser {
 public:
  MemberChooser(std::string archive, Content content) : archive_(std::move(archive)), content_(content) {}

  // Throws InputError if the member shows the archive to be an office document.
  void add(const std::string& path);
  // Throws InputError, with the candidates, unless one is best.
  std::string choice() const;
  // Whether the choice passes over anything but documentation.
  bool had_rivals() const { return candidates_ > 1; }

 private:
  std::string archive_;
  Content content_;
  int best_rank_ = 0;
  std::vector<std::string> best_;  // the first few of that rank
  std::size_t candidates_ = 0;
};

// The extension of a file's name in lower case, without its dot and passing over that of any compression.
std::string extension_of(std::string_view path);

[[noreturn]] void fail_spreadsheet(const std::string& file);

}  // namespace tvgraph::formats
