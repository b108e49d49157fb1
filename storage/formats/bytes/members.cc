#include "storage/formats/bytes/members.h"

#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"
#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

enum Rank { kIgnored, kPossible, kLikely, kGraphFormat, kCertain };

std::string_view base_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

bool mentions(std::string_view name, std::string_view words) {
  while (!words.empty()) {
    if (contains(name, take_word(words))) return true;
  }
  return false;
}

Rank rank_of(std::string_view path, Content content) {
  const std::string name = lower(base_name(path));
  const std::string extension = extension_of(name);
  if (name.starts_with('.') || path.starts_with("__MACOSX/") || name.starts_with("meta.") ||
      mentions(name, "readme license licence") ||
      is_one_of(extension, "md html htm pdf png jpg svg bib doc docx rtf py m r properties")) {
    return kIgnored;
  }
  if (content != Content::kEdges) return name_suggests(name, content) ? kLikely : kPossible;
  // KONECT calls its edges out.NAME, and the SuiteSparse collection its matrix NAME/NAME.mtx.
  const std::string_view folder = base_name(path.substr(0, path.rfind('/')));
  if (name.starts_with("out.") || name == lower(folder) + ".mtx") return kCertain;
  if (is_one_of(extension, "mtx graph metis net paj gml graphml gexf dot gv")) return kGraphFormat;
  if (name.starts_with("num-") || mentions(name, "feat label attr")) return kPossible;
  return name_suggests(name, content) || name.ends_with("_a.txt") || is_one_of(extension, "e el cites") ? kLikely
                                                                                                        : kPossible;
}

}  // namespace

bool name_suggests(std::string_view name, Content content) {
  if (content == Content::kEdges) return mentions(lower(name), "edge link");
  if (content == Content::kLabels) return mentions(lower(name), "label target class truth");
  return content == Content::kFeatures && mentions(lower(name), "feat attr");
}

std::string extension_of(std::string_view path) {
  const std::string_view name = base_name(path);
  const std::size_t dot = name.rfind('.');
  if (dot == kNowhere) return {};
  std::string extension = lower(name.substr(dot + 1));
  if (!is_one_of(extension, "gz bz2 xz zst zstd")) return extension;
  const std::size_t inner = name.substr(0, dot).rfind('.');
  return inner == kNowhere ? "" : lower(name.substr(inner + 1, dot - inner - 1));
}

void fail_spreadsheet(const std::string& file) {
  throw InputError(Place(file), "is a spreadsheet or another office document; save the sheet as CSV or .xlsx");
}

void MemberChooser::add(const std::string& path) {
  if (path.starts_with("xl/workbook.") || is_one_of(path, "[Content_Types].xml content.xml Index/Document.iwa")) {
    fail_spreadsheet(archive_);
  }
  constexpr std::size_t kMostListed = 8;
  const Rank rank = rank_of(path, content_);
  if (rank == kIgnored || std::find(best_.begin(), best_.end(), path) != best_.end()) return;
  ++candidates_;
  if (rank > best_rank_) best_.clear();
  best_rank_ = std::max<int>(best_rank_, rank);
  if (rank == best_rank_ && best_.size() < kMostListed) best_.push_back(path);
}

std::string MemberChooser::choice() const {
  if (best_.size() == 1) return best_[0];
  if (best_.empty()) throw InputError(Place(archive_), "the archive holds no data file");
  std::string names;
  for (const std::string& path : best_) names += (names.empty() ? "" : ", ") + quote(path);
  throw InputError(Place(archive_),
                   fmt::format("the archive holds several files, among them {}; name one as {}/FILE, or unpack it",
                               names, archive_));
}

}  // namespace tvgraph::formats
