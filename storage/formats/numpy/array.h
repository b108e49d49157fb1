#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

bool is_npy(Stream& stream);

// The values of one of NumPy's .npy files, in the order that they are stored. Every method throws InputError.
class Array {
 public:
  explicit Array(StreamPtr stream);

  const std::string& name() const { return stream_->name(); }
  std::uint64_t left() const { return left_; }
  // kText, kUnsigned, or else kUnknown: floats and booleans often stand for whole classes.
  ValueType type() const;
  // The size from which its type cannot hold every whole number.
  double exact_below() const;
  double next();
  std::uint64_t next_index();
  // Of an array of any type. A whole number is exact, and NaN is empty.
  std::string next_text();
  [[noreturn]] void fail(const std::string& fault) const;

  std::vector<std::uint64_t> shape;
  bool by_columns = false;

 private:
  std::string_view take(std::size_t bytes);
  void parse_header(const std::string& header);
  void parse_type(std::string_view text);
  void begin_value();
  std::uint64_t take_bits(std::size_t bytes);
  void end_value();

  StreamPtr stream_;
  char kind_ = 'f';
  std::size_t size_ = 0;  // of a value: in bytes, or in characters
  bool big_endian_ = false;
  std::uint64_t left_ = 1;
};

// The number whose 16 bits of half precision those are.
double from_half(std::uint64_t bits);

}  // namespace tvgraph::formats
