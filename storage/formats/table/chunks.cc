#include "storage/formats/table/chunks.h"

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

void Chunk::assign(std::string_view text, std::uint64_t first_line) {
  padded_.clear();
  if (padded_.capacity() > 2 * Chunker::kChunkBytes) padded_.shrink_to_fit();
  padded_.reserve(std::max(text.size(), Chunker::kChunkBytes) + kPadding);
  padded_.append(text).append(kPadding, '\n');
  first_line_ = first_line;
}

std::string_view whole_lines(std::string_view text) {
  if (text.ends_with('\r')) text.remove_suffix(1);
  while (!text.empty() && !is_line_end(text.back())) text.remove_suffix(1);
  return text;
}

void fail_long_line(const Stream& stream, std::uint64_t line) {
  fail_at(stream.name(), line, "the line is longer than the limit of 1 MiB; is this a table with a row on each line?");
}

// Only lines that hold a quote are split here, and by the same code that will parse them.
std::size_t Chunker::whole_records(std::string_view text) {
  const std::string_view lines = whole_lines(text);
  if (!delimiter_) return lines.size();
  std::string_view rest = lines;
  for (std::size_t start = rest.find('"'); start != kNowhere; start = rest.find('"')) {
    while (start > 0 && !is_line_end(rest[start - 1])) --start;
    rest.remove_prefix(start);
    const std::size_t before = lines.size() - rest.size();
    record_.take(rest, *delimiter_);
    if (record_.unfinished && text.size() - before < kLongestLine) return before;
  }
  return lines.size();
}

bool Chunker::next(Chunk& chunk) {
  for (std::size_t wanted = kChunkBytes;; wanted += kChunkBytes) {
    try {
      if (!failure_) stream_.peek(wanted);
    } catch (const InputError&) {
      failure_ = std::current_exception();
    }
    const std::string_view text = stream_.peek(0).substr(0, wanted);
    const bool last = text.size() < wanted;
    const std::size_t size = last && !failure_ ? text.size() : whole_records(text);
    if (size > 0) {
      chunk.assign(text.substr(0, size), line_);
      line_ += count_line_ends(chunk.text());
      stream_.skip(size);
      return true;
    }
    if (last && failure_) std::rethrow_exception(failure_);
    if (last) return false;
    if (wanted >= kLongestLine) fail_long_line(stream_, line_);
  }
}

}  // namespace tvgraph::formats
