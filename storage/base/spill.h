#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace tvgraph {

// A scratch file that has no name, so that the system takes it back however the process ends. It is not made until its
// buffer first fills. Throws StoreError when the disk fails.
class Spill {
 public:
  // An empty `directory` means the system's temporary directory.
  explicit Spill(std::string directory) : directory_(std::move(directory)) {}
  Spill(Spill&& other) noexcept { swap(other); }
  Spill& operator=(Spill&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Spill();

  std::uint64_t size() const { return written_ + buffer_.size(); }

  void append(const void* data, std::size_t bytes);
  template <class T>
  void put(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    append(&value, sizeof value);
  }
  void put_text(std::string_view text);
  // For a file that is filled in any order, and never appended to.
  void write_at(std::uint64_t offset, const void* data, std::size_t bytes);

  // The range must have been appended. Safe from several threads, but not beside append().
  void read(std::uint64_t offset, void* data, std::size_t bytes) const;
  // Gives the disk back a range that will not be read again.
  void discard(std::uint64_t offset, std::uint64_t bytes) const;

 private:
  void swap(Spill& other) noexcept;

  std::string directory_;
  int descriptor_ = -1;
  std::uint64_t written_ = 0;
  std::string buffer_;
};

// Reads a range of a Spill in order, through a buffer.
class SpillReader {
 public:
  static constexpr std::size_t kDefaultBuffer = std::size_t{256} << 10;

  explicit SpillReader(const Spill& spill) : SpillReader(spill, 0, spill.size(), kDefaultBuffer) {}
  SpillReader(const Spill& spill, std::uint64_t begin, std::uint64_t end, std::size_t buffer_bytes)
      : spill_(&spill), next_(begin), end_(end), buffer_bytes_(buffer_bytes) {}

  bool done() const { return position_ == buffer_.size() && next_ == end_; }

  // The next `bytes` bytes, valid until the next call.
  std::string_view take(std::size_t bytes) {
    if (buffer_.size() - position_ < bytes) refill(bytes);
    position_ += bytes;
    return {buffer_.data() + position_ - bytes, bytes};
  }
  template <class T>
  T get() {
    T value;
    take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    return value;
  }
  std::string_view get_text() { return take(get<std::uint32_t>()); }

 private:
  void refill(std::size_t bytes);

  const Spill* spill_;
  std::uint64_t next_;
  std::uint64_t end_;
  std::size_t buffer_bytes_;
  std::vector<char> buffer_;
  std::size_t position_ = 0;
};

}  // namespace tvgraph
