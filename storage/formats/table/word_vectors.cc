#include "storage/formats/table/word_vectors.h"

#include "storage/base/text.h"
#include "storage/formats/reading.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// How many numbers follow the first word of `line`; 0 if anything else does.
std::size_t length_of_vector(std::string_view line) {
  take_word(line);
  std::size_t length = 0;
  for (line = trim(line); !line.empty(); ++length) {
    if (!parse_number(take_word(line))) return 0;
  }
  return length;
}

class QuotedWords final : public Stream {
 public:
  QuotedWords(StreamPtr text, std::size_t length) : Stream(text->name()), text_(std::move(text)), length_(length) {}

  bool is_joined() const override { return text_->is_joined(); }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    while (ready_.size() < kBlock && take_next_line()) {
    }
    const std::size_t size = ready_.copy(out, room);
    ready_.erase(0, size);
    return size;
  }

  bool take_next_line() {
    std::string_view ahead = text_->peek(1);
    if (!contains(ahead, "\n")) ahead = text_->peek(kLongestLine);
    std::string_view line = ahead.substr(0, std::min(ahead.find('\n'), ahead.size() - 1) + 1);
    if (line.empty()) return false;
    text_->skip(line.size());
    if (contains("\"#%", line.substr(0, 1)) && length_of_vector(line) == length_) {
      const std::string_view word = line.substr(0, line.find(' '));
      ready_ += '"';
      for (const char c : word) ready_.append(c == '"' ? 2 : 1, c);
      ready_ += '"';
      line.remove_prefix(word.size());
    }
    ready_ += line;
    return true;
  }

  StreamPtr text_;
  std::size_t length_;
  std::string ready_;
};

}  // namespace

StreamPtr with_words_quoted(StreamPtr text) {
  constexpr std::size_t kShortestWithNoCounts = 20;
  std::string_view ahead = text->peek(Stream::kBlock);
  const std::string_view first = take_line(ahead);
  const std::string_view second = take_line(ahead);
  const std::size_t length = contains(second, "\t") ? 0 : length_of_vector(second);
  const bool counted = all_digits(first.substr(0, first.find(' '))) &&
                       trim(first).ends_with(" " + std::to_string(length)) && length_of_vector(first) == 1;
  const bool of_words =
      !first.empty() && is_letter(first[0]) && length >= kShortestWithNoCounts && length_of_vector(first) == length;
  if (length < 2 || !(counted || of_words)) return text;
  return std::make_unique<QuotedWords>(std::move(text), length);
}

}  // namespace tvgraph::formats
