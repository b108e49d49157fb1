#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "storage/base/bytes.h"

// Models and schemas to and from bytes. A struct lists its parts in `static void members(auto& self, auto& visit)`, and
// their order is the stored format. Numbers are as the machine holds them, and a text or a list follows its length in
// 64 bits.
namespace tvgraph {

// The bytes are not what was asked for.
struct BadArchive : std::runtime_error {
  BadArchive() : std::runtime_error("a model is damaged") {}
};

class ArchiveWriter {
 public:
  void operator()(const auto&... parts) { (put(parts), ...); }

  std::string bytes;

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (std::is_scalar_v<T>) {
      bytes.append(bytes_of(value));
    } else if constexpr (requires { value.has_value(); }) {
      put(value.has_value());
      if (value) put(*value);
    } else if constexpr (requires { T::members(value, *this); }) {
      T::members(value, *this);
    } else {
      put(std::uint64_t{value.size()});
      for (const auto& item : value) put(item);
    }
  }
};

// Reads nothing past the end, takes only finite numbers, and makes nothing that the bytes do not spell out. Whether the
// parts go together is for the caller to check. Throws BadArchive.
class ArchiveReader {
 public:
  explicit ArchiveReader(std::string_view bytes) : rest_(bytes) {}

  void operator()(auto&... parts) { (get(parts), ...); }
  bool done() const { return rest_.empty(); }

 private:
  template <class T>
  T next() {
    if (rest_.size() < sizeof(T)) throw BadArchive();
    return take<T>(rest_);
  }

  template <class T>
  void get(T& value) {
    if constexpr (std::is_same_v<T, bool>) {
      value = next<std::uint8_t>() != 0;
    } else if constexpr (std::is_floating_point_v<T>) {
      value = next<T>();
      if (!std::isfinite(value)) throw BadArchive();
    } else if constexpr (std::is_scalar_v<T>) {
      value = next<T>();
    } else if constexpr (requires { value.has_value(); }) {
      if (next<std::uint8_t>() != 0) get(value.emplace());
    } else if constexpr (requires { T::members(value, *this); }) {
      T::members(value, *this);
    } else {
      const auto size = next<std::uint64_t>();
      if constexpr (std::is_scalar_v<typename T::value_type>) {
        if (size > rest_.size() / sizeof(typename T::value_type)) throw BadArchive();
        value.reserve(size);
      }
      for (std::uint64_t i = 0; i < size; ++i) {
        value.push_back({});
        get(value.back());
      }
    }
  }

  std::string_view rest_;
};

std::string archive(const auto& value) {
  ArchiveWriter writer;
  writer(value);
  return std::move(writer.bytes);
}

template <class T>
T unarchive(std::string_view bytes) {
  T value;
  ArchiveReader reader(bytes);
  reader(value);
  if (!reader.done()) throw BadArchive();
  return value;
}

}  // namespace tvgraph
