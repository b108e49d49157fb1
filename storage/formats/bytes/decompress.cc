#include "storage/formats/bytes/decompress.h"

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <new>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/libarchive.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using namespace std::string_view_literals;

// libarchive does not verify gzip's checksum, so that a damaged file would pass for another graph.
class GzipStream final : public Stream {
 public:
  explicit GzipStream(StreamPtr source) : Stream(source->name()), source_(std::move(source)) {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    state_.next_out = reinterpret_cast<Bytef*>(out);
    state_.avail_out = static_cast<uInt>(room);
    while (state_.avail_out == room) {
      const std::string_view input = source_->peek(1);
      if (between_parts_ && input.empty()) break;
      if (between_parts_ && input[0] == '\0') {  // tape padding
        advance(1);
        continue;
      }
      state_.next_in = reinterpret_cast<const Bytef*>(input.data());
      state_.avail_in = static_cast<uInt>(input.size());
      const int status = inflate(&state_, Z_NO_FLUSH);
      advance(input.size() - state_.avail_in);
      between_parts_ = status == Z_STREAM_END;
      if (between_parts_) {
        inflateReset(&state_);
      } else if (status != Z_OK) {
        fail_damaged(name(), offset_, state_.msg != nullptr ? state_.msg : "it ends too soon");
      }
    }
    return room - state_.avail_out;
  }

  void advance(std::size_t bytes) {
    source_->skip(bytes);
    offset_ += bytes;
  }

  StreamPtr source_;
  z_stream state_ = {};
  std::uint64_t offset_ = 0;
  bool between_parts_ = false;
};

// How much of its output the decompressor keeps, by the first header; 0 if that does not say.
std::uint64_t window_bytes(std::string_view head, Packing packing) {
  const auto byte = [&](std::size_t i) -> std::uint64_t { return i < head.size() ? head[i] & 0xFF : 0; };
  if (packing == Packing::kZstd) {
    const bool single_segment = (byte(4) & 0x20) != 0;
    if (!single_segment) return (8 + (byte(5) & 7)) << (7 + (byte(5) >> 3));
    // The window is then the whole content, which is small unless its size takes four bytes or more.
    return byte(4) >> 6 >= 2 ? byte(5) | byte(6) << 8 | byte(7) << 16 | byte(8) << 24 : 0;
  }
  constexpr std::size_t kStreamHeader = 12;
  const std::size_t lzma2 = packing == Packing::kXz ? head.rfind("\x21\x01", kStreamHeader + 4 * byte(12)) : kNowhere;
  if (lzma2 == kNowhere || lzma2 < kStreamHeader) return 0;
  const std::uint64_t code = byte(lzma2 + 2) & 0x3F;
  return (2 | (code & 1)) << (code / 2 + 11);
}

class CompressedStream final : public Stream {
 public:
  CompressedStream(StreamPtr source, Packing packing, const Context& context)
      : Stream(source->name()),
        source_(std::move(source)),
        window_(window_bytes(source_->peek(kKiB), packing)),
        // Half of the reader's own share, and as much again as a budget sets aside for the allocator's slack.
        most_window_(kReaderMemory / 2 + context.workspace() / 32),
        unpacker_(*source_, packing),
        has_content_(unpacker_.next_member()) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = has_content_ ? unpacker_.read(out, room) : 0;
    if (size == 0) unpacker_.expect_end();
    produced_ += size;
    if (std::min(produced_, window_) > most_window_) {  // a window is resident only as far as it is filled
      throw InputError(Place(name()), phrase("its compression needs a window of {}, too much for this {}; raise that, "
                                             "or decompress the file into a pipe and read \"-\"",
                                             format_bytes(window_), option("memory")));
    }
    return size;
  }

  StreamPtr source_;
  std::uint64_t window_;
  std::uint64_t most_window_;
  Unpacker unpacker_;
  bool has_content_;
  std::uint64_t produced_ = 0;
};

std::optional<Packing> compression_of(std::string_view head) {
  if (head.starts_with("\xFD"
                       "7zXZ\0"sv))
    return Packing::kXz;
  // pzstd starts with a frame that decompressors skip.
  if (head.starts_with("\x28\xB5\x2F\xFD") || head.starts_with("\x50\x2A\x4D\x18")) return Packing::kZstd;
  if (head.size() >= 10 && head.starts_with("BZh") &&
      (head.substr(4).starts_with("1AY&SY") || head.substr(4).starts_with("\x17\x72\x45\x38\x50\x90"))) {
    return Packing::kBzip2;
  }
  return std::nullopt;
}

}  // namespace

StreamPtr decompress(StreamPtr source, const Context& context) {
  constexpr int kMostLayers = 2;  // some servers compress a compressed file again
  for (int layer = 0; layer < kMostLayers; ++layer) {
    const std::string_view head = source->peek(16);
    if (head.starts_with("\x1F\x8B")) {
      source = std::make_unique<GzipStream>(std::move(source));
    } else if (const std::optional<Packing> packing = compression_of(head)) {
      source = std::make_unique<CompressedStream>(std::move(source), *packing, context);
    }
  }
  return source;
}

}  // namespace tvgraph::formats
