#include "storage/formats/bytes/decompress.h"

#define ZLIB_CONST
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <new>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/libarchive.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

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

// A decompressor keeps a window of its latest output, as large as each frame's header asks. It is resident only as far
// as it is filled.
void require_room(std::uint64_t window, std::uint64_t produced, const std::string& file, const Context& context) {
  // Half of the reader's own share, and as much again as a budget sets aside for the allocator's slack.
  if (std::min(produced, window) <= kReaderMemory / 2 + context.workspace() / 32) return;
  throw InputError(Place(file), phrase("its compression needs a window of {}, too much for this {}; raise that, "
                                       "or decompress the file into a pipe and read \"-\"",
                                       format_bytes(window), option("memory")));
}

class XzStream final : public Stream {
 public:
  XzStream(StreamPtr source, const Context& context)
      : Stream(source->name()), source_(std::move(source)), context_(context) {
    if (lzma_stream_decoder(&state_, UINT64_MAX, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
  }
  ~XzStream() override { lzma_end(&state_); }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    state_.next_out = reinterpret_cast<std::uint8_t*>(out);
    state_.avail_out = room;
    while (state_.avail_out == room && !ended_) {
      const std::string_view input = source_->peek(1);
      state_.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
      state_.avail_in = input.size();
      const lzma_ret status = lzma_code(&state_, input.empty() ? LZMA_FINISH : LZMA_RUN);
      source_->skip(input.size() - state_.avail_in);
      ended_ = status == LZMA_STREAM_END;
      if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
      if (status != LZMA_OK && !ended_)
        fail_damaged(name(), state_.total_in, status == LZMA_BUF_ERROR ? "it ends too soon" : "bad data");
    }
    // All but a little of what liblzma holds is the window, which it keeps until a block asks for another size.
    const std::uint64_t window = lzma_memusage(&state_) / kMiB * kMiB;
    if (std::exchange(window_, window) != window) produced_ = 0;
    require_room(window_, produced_ += room - state_.avail_out, name(), context_);
    return room - state_.avail_out;
  }

  StreamPtr source_;
  const Context& context_;
  lzma_stream state_ = LZMA_STREAM_INIT;
  std::uint64_t window_ = 0;
  std::uint64_t produced_ = 0;
  bool ended_ = false;
};

class ZstdStream final : public Stream {
 public:
  ZstdStream(StreamPtr source, const Context& context)
      : Stream(source->name()),
        source_(std::move(source)),
        context_(context),
        state_(ZSTD_createDCtx(), ZSTD_freeDCtx) {
    if (!state_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

 private:
  static constexpr std::size_t kLongestHeader = 18;

  static std::uint64_t window_of(std::string_view frame) {
    if (frame.size() < 6 || !frame.starts_with(kZstdMagic)) return 0;
    const bool single_segment = (frame[4] & 0x20) != 0;
    if (single_segment) return ZSTD_getFrameContentSize(frame.data(), frame.size());
    return std::uint64_t{8U + (frame[5] & 7)} << (7 + ((frame[5] & 0xFF) >> 3));
  }

  std::size_t produce(char* out, std::size_t room) override {
    ZSTD_outBuffer output = {out, room, 0};
    while (output.pos == 0) {
      const std::string_view bytes = source_->peek(kLongestHeader);
      if (between_frames_ && bytes.empty()) break;
      if (between_frames_) {
        window_ = window_of(bytes);
        produced_ = 0;
      }
      ZSTD_inBuffer input = {bytes.data(), bytes.size(), 0};
      const std::size_t status = ZSTD_decompressStream(state_.get(), &output, &input);
      source_->skip(input.pos);
      offset_ += input.pos;
      if (ZSTD_isError(status) != 0) fail_damaged(name(), offset_, ZSTD_getErrorName(status));
      between_frames_ = status == 0;
      if (!between_frames_ && bytes.empty() && output.pos == 0) fail_damaged(name(), offset_, "it ends too soon");
    }
    require_room(window_, produced_ += output.pos, name(), context_);
    return output.pos;
  }

  StreamPtr source_;
  const Context& context_;
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> state_;
  std::uint64_t offset_ = 0;
  std::uint64_t window_ = 0;
  std::uint64_t produced_ = 0;
  bool between_frames_ = true;
};

class Bzip2Stream final : public Stream {
 public:
  explicit Bzip2Stream(StreamPtr source)
      : Stream(source->name()),
        source_(std::move(source)),
        unpacker_(*source_, Packing::kBzip2),
        has_content_(unpacker_.next_member()) {}

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = has_content_ ? unpacker_.read(out, room) : 0;
    if (size == 0) unpacker_.expect_end();
    return size;
  }

  StreamPtr source_;
  Unpacker unpacker_;
  bool has_content_;
};

bool is_bzip2(std::string_view head) {
  return head.size() >= 10 && head.starts_with("BZh") &&
         (head.substr(4).starts_with("1AY&SY") || head.substr(4).starts_with("\x17\x72\x45\x38\x50\x90"));
}

}  // namespace

StreamPtr decompress(StreamPtr source, const Context& context) {
  constexpr int kMostLayers = 2;  // some servers compress a compressed file again
  for (int layer = 0; layer < kMostLayers; ++layer) {
    const std::string_view head = source->peek(16);
    if (head.starts_with("\x1F\x8B")) {
      source = std::make_unique<GzipStream>(std::move(source));
    } else if (head.starts_with("\3757zXZ\0"sv)) {
      source = std::make_unique<XzStream>(std::move(source), context);
    } else if (head.starts_with(kZstdMagic) || head.starts_with("\x50\x2A\x4D\x18")) {  // pzstd's, which is skipped
      source = std::make_unique<ZstdStream>(std::move(source), context);
    } else if (is_bzip2(head)) {
      source = std::make_unique<Bzip2Stream>(std::move(source));
    }
  }
  return source;
}

}  // namespace tvgraph::formats
