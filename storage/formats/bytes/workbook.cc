#include "storage/formats/bytes/workbook.h"

#include <fmt/format.h>

#include <map>
#include <vector>

#include "storage/base/text.h"
#include "storage/formats/bytes/cell_styles.h"
#include "storage/formats/bytes/decode.h"
#include "storage/formats/graph/xml.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/spilled_texts.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

constexpr const char* kWorkbook = "xl/workbook.xml";
constexpr const char* kRelations = "xl/_rels/workbook.xml.rels";
constexpr std::size_t kMostParts = 1024;
// Excel's own limits.
constexpr std::uint64_t kMostRows = 1 << 20;
constexpr std::size_t kMostCells = 1 << 14;

void read_part(const Archive& workbook, const std::string& path, std::string_view root, XmlHandler& handler,
               Reading& reading) {
  read_xml(*decode(workbook.open(path), reading), root, handler);
}

// Where the sheets and the strings are.
struct Contents final : XmlHandler {
  struct Sheet {
    std::string name;
    std::string path;
    bool hidden = false;
  };

  Contents(const Archive& workbook, Reading& reading) {
    read_part(workbook, kRelations, "Relationships", *this, reading);
    read_part(workbook, kWorkbook, "workbook", *this, reading);
  }

  bool start(const XmlTag& tag) override {
    if (tag.name == "Relationship" && paths.size() < kMostParts) {
      const std::string target(tag["Target"].substr(0, kKiB));
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      if (tag["Type"].ends_with("/sharedStrings")) strings = path;
      if (tag["Type"].ends_with("/styles")) styles = path;
      if (tag["Type"].ends_with("/worksheet")) paths.emplace(tag["Id"].substr(0, kKiB), path);
    }
    for (const char** pair = tag.attributes; tag.name == "sheet" && *pair != nullptr; pair += 2) {
      const auto path = std::string_view(pair[0]).ends_with(":id") ? paths.extract(pair[1]) : Paths::node_type();
      if (path)
        sheets.push_back(
            {std::string(tag["name"].substr(0, kKiB)), path.mapped(), contains(lower(tag["state"]), "hidden")});
    }
    if (tag.name == "workbookPr") from_1904 = is_one_of(tag["date1904"], "1 true");
    return false;
  }
  void end(std::string_view /*name*/, std::string_view /*text*/) override {}

  using Paths = std::map<std::string, std::string>;
  Paths paths;  // by the id of a relation
  std::string strings;
  std::string styles;
  bool from_1904 = false;  // its days count
  std::vector<Sheet> sheets;
};

// The text of a string, which comes in runs. Those in <rPh> only say how to pronounce it.
class Runs {
 public:
  bool start(std::string_view name) {
    phonetic_ = phonetic_ || name == "rPh";
    return name == "t" && !phonetic_;
  }
  void end(std::string_view name, std::string_view run) {
    if (name == "t") text_ += run;
    if (name == "rPh") phonetic_ = false;
    if (text_.size() > kLongestLine) throw BadLine("a cell is longer than the limit of 1 MiB");
  }

  // "_x000D_" stands for a character that XML cannot hold, and "_x005F_" for an underscore.
  std::string take() {
    constexpr std::size_t kEscape = 7;
    std::string text;
    for (std::size_t i = 0; i < text_.size(); ++i) {
      const std::string_view ahead = std::string_view(text_).substr(i, kEscape);
      const bool escape = ahead.starts_with("_x") && ahead.size() == kEscape && ahead.back() == '_' &&
                          ahead.find_first_not_of("0123456789ABCDEFabcdef", 2) == kEscape - 1;
      if (escape && append_utf8(std::stoul(std::string(ahead.substr(2, 4)), nullptr, 16), text)) {
        i += kEscape - 1;
      } else {
        text += text_[i];
      }
    }
    text_.clear();
    return text;
  }

 private:
  std::string text_;
  bool phonetic_ = false;
};

// The strings that cells refer to by number, on disk.
class SharedStrings final : public XmlHandler {
 public:
  explicit SharedStrings(const Context& context) : texts_(context.temp_dir()) {}

  bool start(const XmlTag& tag) override { return runs_.start(tag.name); }
  void end(std::string_view name, std::string_view run) override {
    runs_.end(name, run);
    if (name == "si") texts_.push_back(runs_.take());
  }

  std::string at(std::string_view number) const {
    const std::uint64_t index = parse_whole(trim(number)).value_or(texts_.size());
    if (index >= texts_.size()) throw BadLine(fmt::format("there is no string {}", quote(number)));
    return texts_[index];
  }

 private:
  Runs runs_;
  SpilledTexts texts_;
};

// Writes a sheet's rows, each as its number of cells and their text.
class SheetReader final : public XmlHandler {
 public:
  SheetReader(const SharedStrings& strings, const CellStyles& styles, const Context& context)
      : rows(context.temp_dir()), strings_(strings), styles_(styles), context_(context) {}

  bool start(const XmlTag& tag) override {
    if (tag.name == "row") row_ = parse_whole(tag["r"]).value_or(row_ + 1);
    if (row_ > kMostRows) throw BadLine("the sheet has more rows than Excel allows");
    if (tag.name == "c") {
      std::size_t column = 0;
      for (const char c : tag["r"].substr(0, 4)) column = is_letter(c) ? 26 * column + (c & 31) : column;
      column_ = std::max(column, column_ + 1);
      if (column_ > kMostCells) throw BadLine("the sheet has more columns than Excel allows");
      type_ = tag["t"];
      style_ = parse_whole(tag["s"]).value_or(0);
      value_.clear();
      formula_ = false;
    }
    formula_ = formula_ || tag.name == "f";
    return runs_.start(tag.name) || tag.name == "v";
  }

  void end(std::string_view name, std::string_view text) override {
    runs_.end(name, text);
    if (name == "v") value_ = text;
    if (name == "c") add_cell();
    if (name == "row") end_row();
  }

  Spill rows;
  std::uint32_t width = 0;

 private:
  void add_cell() {
    std::string text = runs_.take();
    if (formula_ && value_.empty() && type_ != "str")
      throw BadLine(fmt::format("a formula in row {} has no value yet", row_), {"open the workbook and save it"});
    if (!value_.empty())
      text = type_ == "s" ? strings_.at(value_) : type_ == "b" ? (value_ == "0" ? "False" : "True") : value_;
    if (const std::optional<double> number = type_.empty() || type_ == "n" ? parse_number(value_) : std::nullopt)
      text = styles_.spelled_time(*number, style_).value_or(text);
    if (text.empty()) return;
    line_.append(column_ - std::max<std::size_t>(cells_, 1), '\t');
    cells_ = static_cast<std::uint32_t>(column_);
    // In quotes, no text can pass for a delimiter.
    const bool quoted = !parse_number(text);
    if (quoted) line_ += '"';
    for (const char c : trim(text)) line_.append(c == '"' ? 2 : 1, c);
    if (quoted) line_ += '"';
    if (line_.size() > kLongestLine) throw BadLine("a row is longer than the limit of 1 MiB");
  }

  void end_row() {
    column_ = 0;
    if (cells_ == 0) return;
    context_.throw_if_cancelled();
    width = std::max(width, cells_);
    for (++written_; written_ < row_; ++written_) put(0, "");
    put(std::exchange(cells_, 0), line_);
    line_.clear();
  }

  void put(std::uint32_t cells, std::string_view line) {
    rows.put(cells);
    rows.put_text(line);
  }

  const SharedStrings& strings_;
  const CellStyles& styles_;
  const Context& context_;
  Runs runs_;
  std::uint64_t row_ = 0;  // from 1, as is column_
  std::uint64_t written_ = 0;
  std::size_t column_ = 0;
  std::uint32_t cells_ = 0;  // in line_
  std::string line_;
  std::string type_;
  std::string value_;
  std::uint64_t style_ = 0;
  bool formula_ = false;
};

// Makes every row as wide as the widest.
class SheetStream final : public Stream {
 public:
  SheetStream(std::string name, SheetReader& sheet, const Context& context)
      : Stream(std::move(name)), rows_(std::move(sheet.rows)), reader_(rows_), width_(sheet.width), context_(context) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    context_.throw_if_cancelled();
    while (text_.size() < room && !reader_.done()) {
      const auto cells = reader_.get<std::uint32_t>();
      text_.append(reader_.get_text()).append(width_ - std::max<std::uint32_t>(cells, 1), '\t').append(1, '\n');
    }
    const std::size_t size = text_.copy(out, room);
    text_.erase(0, size);
    return size;
  }

  Spill rows_;
  SpillReader reader_;
  std::uint32_t width_;
  const Context& context_;
  std::string text_;
};

bool has_values(const Archive& workbook, const std::string& path, Reading& reading) {
  struct Found {};
  struct Finder final : XmlHandler {
    bool start(const XmlTag& tag) override { return tag.name == "v" || tag.name == "is" ? throw Found() : false; }
    void end(std::string_view /*name*/, std::string_view /*text*/) override {}
  } finder;
  try {
    read_part(workbook, path, "worksheet", finder, reading);
  } catch (const Found&) {
    return true;
  }
  return false;
}

Contents::Sheet choose_sheet(const Archive& workbook, std::vector<Contents::Sheet> sheets, const std::string& wanted,
                             Content content, Reading& reading) {
  for (const Contents::Sheet& sheet : sheets) {
    if (!wanted.empty() && lower(sheet.name) == lower(wanted)) return sheet;
  }
  std::erase_if(sheets, [&](const Contents::Sheet& sheet) { return !has_values(workbook, sheet.path, reading); });
  if (sheets.empty()) throw InputError(Place(workbook.name()), "the workbook has no values");
  if (wanted.empty() && std::ranges::all_of(sheets, &Contents::Sheet::hidden)) {
    throw InputError(Place(workbook.name()),
                     fmt::format("has values only in hidden sheets, such as {}", quote(sheets[0].name)),
                     {fmt::format("name one as {}/SHEET", workbook.name())});
  }
  if (wanted.empty()) std::erase_if(sheets, [](const Contents::Sheet& sheet) { return sheet.hidden; });
  constexpr std::size_t kMostListed = 8;
  std::string names;
  for (std::size_t i = 0; i < std::min(sheets.size(), kMostListed); ++i)
    names += (i > 0 ? ", " : "") + quote(sheets[i].name);
  if (!wanted.empty())
    throw InputError(Place(workbook.name()), fmt::format("has no sheet {}; it has {}", quote(wanted), names));
  const auto suggests = [&](const Contents::Sheet& sheet) { return name_suggests(sheet.name, content); };
  if (std::count_if(sheets.begin(), sheets.end(), suggests) == 1)
    return *std::find_if(sheets.begin(), sheets.end(), suggests);
  if (sheets.size() > 1) {
    reading.context.warn(Place(workbook.name()), fmt::format("has the sheets {}, and only the first is read", names),
                         {fmt::format("name one as {}/SHEET", workbook.name())});
  }
  return sheets[0];
}

}  // namespace

bool is_workbook(const Archive& archive) { return archive.has(kWorkbook) && archive.has(kRelations); }

StreamPtr open_sheet(const Archive& workbook, const std::string& sheet, Content content, Reading& reading) {
  const Contents contents(workbook, reading);
  const Contents::Sheet chosen = choose_sheet(workbook, contents.sheets, sheet, content, reading);
  SharedStrings strings(reading.context);
  if (!contents.strings.empty()) read_part(workbook, contents.strings, "sst", strings, reading);
  CellStyles styles(contents.from_1904);
  if (!contents.styles.empty() && workbook.has(contents.styles))
    read_part(workbook, contents.styles, "styleSheet", styles, reading);
  SheetReader reader(strings, styles, reading.context);
  read_part(workbook, chosen.path, "worksheet", reader, reading);
  return std::make_unique<SheetStream>(workbook.name() + "/" + printable(chosen.name), reader, reading.context);
}

}  // namespace tvgraph::formats
