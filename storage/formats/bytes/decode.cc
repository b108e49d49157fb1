#include "storage/formats/bytes/decode.h"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cstring>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/members.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

using namespace std::string_view_literals;

class Converter {
 public:
  explicit Converter(const std::string& from) : handle_(::iconv_open("UTF-8", from.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (known()) ::iconv_close(handle_);
  }

  bool known() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  // Converts and removes as much of `input` as is valid and fits. Returns the bytes written.
  std::size_t convert(std::string_view& input, char* out, std::size_t room) {
    char* next = const_cast<char*>(input.data());
    std::size_t left = input.size();
    std::size_t room_left = room;
    ::iconv(handle_, &next, &left, &out, &room_left);
    input.remove_prefix(input.size() - left);
    return room - room_left;
  }

  // Writes a letter that it holds back in case an accent follows.
  std::size_t flush(char* out, std::size_t room) {
    std::size_t room_left = room;
    ::iconv(handle_, nullptr, nullptr, &out, &room_left);
    return room - room_left;
  }

 private:
  iconv_t handle_;
};

void refuse_binary_formats(std::string_view head, const std::string& file) {
  if (head.starts_with("\xD0\xCF\x11\xE0")) fail_spreadsheet(file);
  struct Signature {
    std::string_view magic;
    std::string_view what;
  };
  constexpr std::array<Signature, 11> kSignatures = {{
      {"PAR1\x15", "a Parquet file, which cannot be read from a pipe or an archive; save it as a file"},
      {"ARROW1\0"sv, "an Arrow file; export it as Parquet or CSV"},
      {"\x80\x05\x95", "a Python pickle; write it with to_csv"},
      {"\x89HDF", "an HDF5 file; export it as CSV"},
      {"MATLAB 5.0 MAT", "a MATLAB file; export it as CSV or Matrix Market"},
      {"SQLite format 3\0"sv, "an SQLite database; export the table as CSV"},
      {"%PDF-", "a PDF document; get the data as CSV"},
      {"7z\xBC\xAF", "a 7-Zip archive; unpack it first"},
      {"Rar!\x1A", "a RAR archive; unpack it first"},
      {"\x04\x22\x4D\x18", "compressed with LZ4; decompress it first"},
      {"version https://git-lfs", "a Git LFS pointer; fetch the file itself with git lfs pull"},
  }};
  for (const Signature& signature : kSignatures) {
    if (head.starts_with(signature.magic)) throw InputError(Place(file), fmt::format("is {}", signature.what));
  }
}

void refuse_junk(std::string_view head, const std::string& file) {
  const auto is_binary = [](char c) { return is_junk(c) && c != kUndecodable && !is_control_delimiter(c); };
  const std::size_t junk = std::count_if(head.begin(), head.end(), is_binary);
  const std::size_t first = std::find_if(head.begin(), head.end(), is_binary) - head.begin();
  if (junk >= 8 && junk > head.size() / 16 && count_line_ends(head.substr(0, first)) == 0) {
    fail_at(file, 1,
            fmt::format("holds binary data at byte {}; only text can be read, so export it as CSV", first + 1));
  }
}

// UTF-16 or UTF-32, by a byte-order mark or by the zeros in every ASCII character; else empty.
std::string wide_encoding(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv) || head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF")) return "UTF-16";
  std::array<std::size_t, 2> ascii = {};  // characters, by which of their two bytes is not zero
  for (std::size_t i = 0; i + 1 < head.size(); i += 2) {
    if (head[i + 1] == '\0' && !is_junk(head[i])) ++ascii[0];
    if (head[i] == '\0' && !is_junk(head[i + 1])) ++ascii[1];
  }
  if (3 * ascii[0] > head.size()) return "UTF-16LE";
  return 3 * ascii[1] > head.size() ? "UTF-16BE" : "";
}

// From <?xml version="1.0" encoding="windows-1251"?>.
std::string declared_encoding(std::string_view head) {
  if (!head.starts_with("<?xml")) return {};
  head = head.substr(0, head.find("?>"));
  const std::size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (open == kNowhere) return {};
  const std::string name = lower(head.substr(open + 1, head.find(head[open], open + 1) - open - 1));
  // iconv would drop other characters from the name, or take them for options.
  const bool well_formed = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789._-") == kNowhere;
  // .NET declares UTF-16 for text that it then saves as UTF-8.
  return !well_formed || name.starts_with("utf") || !Converter(name).known() ? "" : name;
}

class Decoder final : public Stream {
 public:
  // With `at_once`, the source is in `encoding`. Without, it is in that only if it proves not to be UTF-8.
  Decoder(StreamPtr source, std::string encoding, bool at_once, Reading& reading)
      : Stream(source->name()),
        source_(std::move(source)),
        encoding_(std::move(encoding)),
        reading_(reading),
        state_(at_once             ? State::kConverting
               : encoding_.empty() ? State::kUtf8
                                   : State::kAsciiSoFar) {
    if (state_ != State::kAsciiSoFar) return;
    const std::string_view head = source_->peek(kBlock);
    if (ascii_prefix(head) < head.size() || from_code_page(encoding_, "a1,\n") != "a1,\n") settle();
  }

 private:
  enum class State { kAsciiSoFar, kUtf8, kConverting };
  static constexpr std::size_t kLookAhead = 16;  // more than any character takes

  std::size_t produce(char* out, std::size_t room) override {
    std::size_t size = 0;
    while (size == 0 && !source_->peek(kLookAhead).empty()) {
      size = state_ == State::kUtf8 ? copy(out, room) : convert(out, room);
    }
    if (size == 0 && converter_) size = converter_->flush(out, room);
    line_ += count_line_ends({out, size}) - (after_return_ && size > 0 && out[0] == '\n' ? 1 : 0);
    after_return_ = size > 0 && out[size - 1] == '\r';
    return size;
  }

  std::size_t copy(char* out, std::size_t room) {
    const std::string_view input = source_->peek(kLookAhead).substr(0, room);
    const std::size_t size = utf8_prefix(input);
    if (size == 0) return guess_character(out, room);
    std::memcpy(out, input.data(), size);
    source_->skip(size);
    return size;
  }

  // By whether what lies ahead is UTF-8.
  void settle() {
    const std::string_view ahead = source_->peek(kBlock);
    const std::size_t cut_off = ahead.size() < kBlock ? 0 : 3;
    state_ = utf8_prefix(ahead) + cut_off >= ahead.size() ? State::kUtf8 : State::kConverting;
  }

  std::size_t leave_ascii(char* out, std::size_t room) {
    settle();
    if (state_ == State::kConverting) return 0;
    if (ascii_changed_) {
      fail_at(name(), line_, fmt::format("is UTF-8 from here on, but the lines above were read as {}", encoding_),
              {phrase("leave out {}", option("encoding"))});
    }
    const std::size_t size = converter_ ? converter_->flush(out, room) : 0;
    converter_.reset();
    return size;
  }

  // ASCII goes through the converter too: it may shift its state, take an accent, or mean other characters.
  std::size_t convert(char* out, std::size_t room) {
    std::string_view input = source_->peek(kLookAhead);
    if (state_ == State::kAsciiSoFar) input = input.substr(0, ascii_prefix(input));
    if (input.empty()) return leave_ascii(out, room);
    if (!converter_) converter_.emplace(encoding_);
    std::string_view rest = input;
    const std::size_t size = converter_->convert(rest, out, room);
    source_->skip(input.size() - rest.size());
    if (state_ == State::kAsciiSoFar && ascii_prefix({out, size}) < size) ascii_changed_ = true;
    if (size > 0 || rest.size() < input.size()) return size;
    const std::size_t unit = encoding_.starts_with("UTF-32") ? 4 : encoding_.starts_with("UTF-16") ? 2 : 1;
    return undecodable(out, std::min(unit, input.size()), fmt::format("is not valid {}", encoding_));
  }

  // Western languages have few letters in a row outside ASCII. Other scripts have many, and many code pages each.
  std::size_t guess_character(char* out, std::size_t room) {
    constexpr std::size_t kLongestWesternRun = 3;
    const std::string_view input = source_->peek(kLookAhead);
    const std::size_t run = std::find_if(input.begin(), input.end(), is_ascii) - input.begin();
    if (run > kLongestWesternRun) return undecodable(out, run, "is not UTF-8");
    if (!converter_) converter_.emplace("WINDOWS-1252");
    std::string_view byte = input.substr(0, 1);
    const std::size_t size = converter_->known() ? converter_->convert(byte, out, room) : 0;
    if (size == 0) return undecodable(out, 1, "is not UTF-8");
    if (!std::exchange(warned_, true)) {
      reading_.context.warn(Place(name(), line_),
                            fmt::format("is not UTF-8, so the byte 0x{:02X} is read as Windows-1252, {}",
                                        input[0] & 0xFF, quote({out, size})),
                            {phrase("if that is wrong, name the encoding with {}", option("encoding"))});
    }
    source_->skip(1);
    return size;
  }

  std::size_t undecodable(char* out, std::size_t bytes, std::string_view fault) {
    if (!reading_.options.skip_bad_lines) {
      fail_at(name(), line_,
              fmt::format("the byte 0x{:02X} {}: this is binary data, or text in another encoding",
                          source_->peek(1)[0] & 0xFF, fault),
              {phrase("name it, as in {} or shift_jis", option("encoding", "windows-1251"))});
    }
    source_->skip(bytes);
    *out = kUndecodable;
    return 1;
  }

  StreamPtr source_;
  std::string encoding_;
  Reading& reading_;
  State state_;
  std::optional<Converter> converter_;
  std::uint64_t line_ = 1;
  bool after_return_ = false;
  bool warned_ = false;
  bool ascii_changed_ = false;
};

}  // namespace

std::string from_code_page(const std::string& encoding, std::string_view text) {
  Converter converter(encoding);
  if (!converter.known()) return std::string(text);
  std::string converted(4 * text.size() + 4, '\0');
  std::size_t size = converter.convert(text, converted.data(), converted.size());
  size += converter.flush(converted.data() + size, converted.size() - size);
  converted.resize(size);
  return converted;
}

void check_encoding(const std::string& name) {
  if (Converter(name).known() && !contains(name, "/")) return;
  throw UsageError(phrase("{} {} is unknown; iconv --list has the names", option("encoding"), quote(name)));
}

StreamPtr decode(StreamPtr source, Reading& reading) {
  const std::string_view head = source->peek(kKiB).substr(0, kKiB);
  refuse_binary_formats(head, source->name());
  std::string encoding = wide_encoding(head);
  bool at_once = !encoding.empty();
  if (head.starts_with(kByteOrderMark)) {
    source->skip(kByteOrderMark.size());
  } else if (!at_once && !reading.options.encoding.empty()) {
    encoding = reading.options.encoding;
    at_once = head.find_first_of("\0\x1B"sv) != kNowhere;  // these encodings give ASCII bytes other meanings
  } else if (!at_once) {
    if (reading.options.delimiter.empty()) refuse_junk(head, source->name());
    encoding = declared_encoding(head);
  }
  if (at_once) check_encoding(encoding);
  return std::make_unique<Decoder>(std::move(source), std::move(encoding), at_once, reading);
}

}  // namespace tvgraph::formats
