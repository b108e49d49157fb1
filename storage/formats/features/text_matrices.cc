// Matrices of features as text: svmlight's "id index:value index:value ...", and Matrix Market.
#include <fmt/format.h>

#include <set>
#include <utility>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

struct Pair {
  std::uint64_t index;
  double value;
};

std::optional<Pair> parse_pair(std::string_view word) {
  const std::size_t colon = word.find(':');
  if (colon == kNowhere) return std::nullopt;
  const std::optional<std::uint64_t> index = parse_whole(word.substr(0, colon));
  const std::optional<double> value = parse_number(word.substr(colon + 1));
  if (!index || !value) return std::nullopt;
  return Pair{*index, *value};
}

void for_each_line(Stream& stream, const std::function<void(std::string_view, std::uint64_t)>& visit) {
  Chunker chunker(stream, 1, std::nullopt);
  for (Chunk chunk; chunker.next(chunk);) {
    std::string_view rest = chunk.text();
    for (std::uint64_t line = chunk.first_line(); !rest.empty(); ++line) {
      visit(take_line(rest), line);
    }
  }
}

std::uint64_t whole(std::string_view word, std::string_view what) {
  if (const std::optional<std::uint64_t> number = parse_whole(word)) return *number;
  throw BadLine(fmt::format("{} is not {}", quote(word), what));
}

class MatrixMarket {
 public:
  explicit MatrixMarket(MatrixRows& matrix) : matrix_(matrix) {}

  void read_line(std::string_view text, std::uint64_t line) {
    if (text.starts_with('%')) return line == 1 ? read_banner(lower(text)) : void();
    if (!sized_) return read_sizes(text);
    if (seen_ == entries_)
      throw BadLine("the header declares " + counted(entries_, "entry", "entries") + ", but there are more");
    if (!array_) {
      row_ = whole(take_word(text), "a row") - 1;
      column_ = whole(take_word(text), "a column") - 1;
    }
    const std::string_view word = take_word(text);
    const std::optional<double> value = pattern_ && word.empty() ? 1 : parse_number(word);
    if (!value || !trim(text).empty())
      throw BadLine(fmt::format("{} is not one number", quote(std::string(word).append(" ").append(text))));
    matrix_.add_entry(row_, column_, *value);
    if (symmetric_ && row_ != column_) matrix_.add_entry(column_, row_, *value);
    ++seen_;
    if (!array_ || ++row_ < rows_) return;
    ++column_;
    row_ = symmetric_ ? column_ : 0;
  }

  void finish(const std::string& file) const {
    if (sized_ && seen_ == entries_) return;
    throw InputError(Place(file), fmt::format("the header declares {}, but the file has {}; is it whole?",
                                              counted(entries_, "entry", "entries"), with_commas(seen_)));
  }

 private:
  void read_banner(const std::string& banner) {
    if (contains(banner, "complex") || contains(banner, "skew") || contains(banner, "hermitian"))
      throw BadLine("features must be a real matrix, general or symmetric");
    array_ = contains(banner, " array");
    pattern_ = contains(banner, "pattern");
    symmetric_ = contains(banner, "symmetric");
  }

  void read_sizes(std::string_view text) {
    rows_ = whole(take_word(text), "a number of rows");
    const std::uint64_t columns = whole(take_word(text), "a number of columns");
    entries_ = array_ ? (symmetric_ ? rows_ * (rows_ + 1) / 2 : rows_ * columns)
                      : whole(take_word(text), "a number of entries");
    matrix_.declare(rows_, columns, entries_);
    sized_ = true;
  }

  MatrixRows& matrix_;
  bool array_ = false;
  bool pattern_ = false;
  bool symmetric_ = false;
  bool sized_ = false;
  std::uint64_t rows_ = 0;
  std::uint64_t entries_ = 0;
  std::uint64_t seen_ = 0;
  std::uint64_t row_ = 0;
  std::uint64_t column_ = 0;
};

}  // namespace

// By the first line that has more than an id.
bool looks_like_svmlight(std::string_view head) {
  while (!head.empty()) {
    std::string_view line = trim(take_line(head));
    if (line.starts_with('#')) continue;
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    if (!second.empty()) return second.starts_with("qid:") || parse_pair(second);
    // scikit-learn writes a row of zeros as its labels alone: "0,1 ".
    if (first.find_first_of(",;|") != kNowhere && first.find_first_not_of("0123456789,") != kNowhere) return false;
  }
  return false;
}

void read_svmlight(Stream& stream, bool numbered, MatrixRows& matrix, Reading& reading) {
  constexpr std::size_t kIdsCompared = 2000;  // labels repeat by then
  BadLines bad(stream.name(), reading);
  std::set<std::string, std::less<>> first_ids;
  std::vector<FeatureEntry> row;
  std::uint64_t empty_line = 0;
  bool warned = false;
  for_each_line(stream, [&](std::string_view whole_line, std::uint64_t line) {
    std::string_view text = trim(whole_line);
    // A blank alone is how scikit-learn writes a row with no label and no value.
    if (whole_line.empty()) empty_line = line;
    if (text.starts_with('#') || whole_line.empty() || (text.empty() && !numbered)) return;
    if (numbered && empty_line > 0 && !std::exchange(warned, true)) {
      reading.context.warn(Place(stream.name(), empty_line), "the empty line is passed over, so it is no node's row",
                           {"if it is a row of zeros, put a blank or a label on it"});
    }
    std::string_view id;
    if (std::string_view rest = text; !numbered || !parse_pair(take_word(rest))) id = take_word(text);
    if (!numbered && first_ids.size() < kIdsCompared && !first_ids.emplace(id.substr(0, kLongestId)).second) {
      fail_at(stream.name(), line, quote(id) + " starts an earlier line too, so it is no node's id",
              {phrase("if it is a label, as in standard svmlight, number the lines with {}", option("first_id"))});
    }
    try {
      if (std::ranges::any_of(id, is_junk)) throw BadLine("holds binary data");
      for (std::string_view word = take_word(text); !word.empty() && !word.starts_with('#'); word = take_word(text)) {
        if (word.starts_with("qid:")) continue;
        const std::optional<Pair> pair = parse_pair(word);
        if (!pair) throw BadLine(quote(word) + " is not index:value");
        row.push_back(matrix.entry(pair->index, pair->value));
      }
      numbered ? matrix.add_next_row(line, row) : matrix.add_row(IdSpelling(reading).of(id), line, row);
    } catch (const BadLine& fault) {
      bad.add(line, fault.message());
      row.clear();
      if (numbered) matrix.add_next_row(line, row);  // so that the later lines keep their nodes
    }
  });
  bad.report();
}

void read_matrix_market_features(Stream& stream, MatrixRows& matrix) {
  MatrixMarket reader(matrix);
  for_each_line(stream, [&](std::string_view text, std::uint64_t line) {
    try {
      if (!trim(text).empty()) reader.read_line(trim(text), line);
    } catch (const BadLine& fault) {
      fail_at(stream.name(), line, fault.message().fault);
    }
  });
  reader.finish(stream.name());
}

}  // namespace tvgraph::formats
