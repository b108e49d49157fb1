// NumPy's .npy, and .npz: a zip of such arrays, which is how SciPy saves a sparse matrix.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <map>

#include "storage/base/bytes.h"
#include "storage/base/text.h"
#include "storage/formats/bytes/libarchive.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::string_view kMagic = "\x93NUMPY";

double from_half(std::uint16_t bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  if (exponent == 31)
    size = fraction == 0 ? std::numeric_limits<double>::infinity() : std::numeric_limits<double>::quiet_NaN();
  return (bits & 0x8000) != 0 ? -size : size;
}

// The values of one array, in the order that they are stored.
class Array {
 public:
  explicit Array(Stream& stream) : stream_(stream) {
    const std::string_view start = take(kMagic.size() + 2);
    if (!start.starts_with(kMagic)) fail("is not a NumPy array");
    const std::size_t length =
        start[kMagic.size()] == 1 ? load<std::uint16_t>(take(2).data()) : load<std::uint32_t>(take(4).data());
    if (length > kLongestLine) fail("has a damaged header");
    parse_header(std::string(take(length)));
  }

  double next() {
    if (left_-- == 0) fail("has fewer values than its matrix needs");
    std::array<char, 8> bytes{};
    take(size_).copy(bytes.data(), size_);
    if (big_endian_) std::reverse(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(size_));
    if (kind_ == 'f')
      return size_ == 8 ? load<double>(bytes.data())
                        : (size_ == 4 ? load<float>(bytes.data()) : from_half(load<std::uint16_t>(bytes.data())));
    const auto bits = load<std::uint64_t>(bytes.data());
    const auto spare = static_cast<unsigned>(64 - 8 * size_);
    return kind_ == 'i' ? static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare)
                        : static_cast<double>(bits);
  }
  std::uint64_t next_index() {
    const double value = next();
    if (!(value >= 0 && value < 0x1p53)) fail(fmt::format("has the index {}", value));
    return static_cast<std::uint64_t>(value);
  }
  std::uint64_t left() const { return left_; }
  [[noreturn]] void fail(const std::string& fault) const { throw InputError(Place(stream_.name()), fault); }

  std::vector<std::uint64_t> shape;
  bool by_columns = false;

 private:
  std::string_view take(std::size_t bytes) {
    const std::string_view ahead = stream_.peek(bytes);
    if (ahead.size() < bytes) fail("ends too soon; is it whole?");
    stream_.skip(bytes);
    return ahead.substr(0, bytes);
  }

  // {'descr': '<f4', 'fortran_order': False, 'shape': (3, 2), }
  void parse_header(const std::string& header) {
    const auto value_of = [&](std::string_view key) {
      const std::size_t colon = header.find(':', header.find(key));
      if (colon == kNowhere) fail("has a damaged header");
      return trim(std::string_view(header).substr(colon + 1));
    };
    const std::string_view type = value_of("descr").substr(0, 5);
    if (type.size() < 5 || !contains("fiub", type.substr(2, 1)) ||
        !contains(type[2] == 'f' ? "248" : "1248", type.substr(3, 1)) || type[4] != type[0])
      fail(fmt::format("has values of the type {}; save an array of numbers", quote(type)));
    big_endian_ = type[1] == '>';
    kind_ = type[2];
    size_ = type[3] - '0';
    by_columns = value_of("fortran_order").starts_with("True");
    std::string sizes(value_of("shape"));
    sizes.resize(std::min(sizes.find(')'), sizes.size()));
    std::replace_if(
        sizes.begin(), sizes.end(), [](char c) { return !is_digit(c); }, ' ');
    for (std::string_view rest = trim(sizes); !rest.empty();) {
      shape.push_back(parse_whole(take_word(rest)).value_or(~std::uint64_t{0}));
      if (__builtin_mul_overflow(left_, shape.back(), &left_)) fail("has a damaged header");
    }
  }

  Stream& stream_;
  char kind_ = 'f';
  std::size_t size_ = 0;
  bool big_endian_ = false;
  std::uint64_t left_ = 1;
};

// A member of an archive, kept aside so that several can be read at once.
class KeptMember : public Stream {
 public:
  KeptMember(std::string name, Unpacker& archive, const Context& context)
      : Stream(std::move(name)), bytes_(context.temp_dir()) {
    std::string block(kBlock, '\0');
    while (const std::size_t size = archive.read(block.data(), block.size())) bytes_.append(block.data(), size);
  }

 private:
  std::size_t produce(char* out, std::size_t room) override {
    const std::size_t size = std::min<std::uint64_t>(room, bytes_.size() - offset_);
    if (size > 0) bytes_.read(offset_, out, size);
    offset_ += size;
    return size;
  }

  Spill bytes_;
  std::uint64_t offset_ = 0;
};

using Members = std::map<std::string, KeptMember>;

void read_sparse(Members& members, const std::string& file, MatrixRows& matrix) {
  const auto member = [&](const std::string& name) -> Stream& {
    const auto found = members.find(name + ".npy");
    if (found == members.end())
      throw InputError(Place(file), "has no array " + quote(name), {"save one array, or use scipy.sparse.save_npz"});
    return found->second;
  };
  Array shape(member("shape"));
  Array values(member("data"));
  const std::uint64_t rows = shape.next_index();
  const std::uint64_t columns = shape.next_index();
  matrix.declare(rows, columns, values.left());
  std::string format(member("format").peek(Stream::kBlock));
  std::erase(format, '\0');  // it may be in UTF-32
  if (format.ends_with("coo")) {
    Array row_of(member("row"));
    Array column_of(member("col"));
    while (values.left() > 0) matrix.add_entry(row_of.next_index(), column_of.next_index(), values.next());
    return;
  }
  const bool by_rows = format.ends_with("csr");
  if (!by_rows && !format.ends_with("csc"))
    throw InputError(Place(file), "is a sparse matrix of an unusual layout", {"save matrix.tocsr()"});
  Array starts(member("indptr"));
  Array indices(member("indices"));
  std::uint64_t position = starts.next_index();
  for (std::uint64_t outer = 0; outer < (by_rows ? rows : columns); ++outer) {
    const std::uint64_t end = starts.next_index();
    if (end < position) starts.fail("is out of order");
    for (; position < end; ++position) {
      const std::uint64_t inner = indices.next_index();
      matrix.add_entry(by_rows ? outer : inner, by_rows ? inner : outer, values.next());
    }
  }
}

}  // namespace

bool is_npy(Stream& stream) { return stream.peek(kMagic.size()).starts_with(kMagic); }

// A zip whose first member is an array.
bool is_npz(Stream& stream) {
  constexpr std::size_t kNameLengthAt = 26;
  constexpr std::size_t kNameAt = 30;
  const std::string_view head = stream.peek(Stream::kBlock);
  return head.size() > kNameAt && head.starts_with("PK\x03\x04") &&
         head.substr(kNameAt, load<std::uint16_t>(head.data() + kNameLengthAt)).ends_with(".npy");
}

void read_npy(Stream& stream, MatrixRows& matrix) {
  Array array(stream);
  if (array.shape.empty() || array.left() == 0 || (array.by_columns && array.shape.size() > 2))
    array.fail("is no matrix with a row for each node");
  const std::uint64_t rows = array.shape[0];
  const std::uint64_t columns = array.left() / rows;  // an image is read as one long row
  matrix.declare(rows, columns, array.left());
  std::vector<FeatureEntry> row;
  for (std::uint64_t i = 0; array.left() > 0; ++i) {
    try {
      if (array.by_columns) {
        matrix.add_entry(i % rows, i / rows, array.next());
        continue;
      }
      for (std::uint64_t column = 0; column < columns && row.size() <= kMostFeatureColumns; ++column) {
        const FeatureEntry entry = matrix.entry(column, array.next());
        if (entry.value != 0 || columns <= kMostFeatureColumns) row.push_back(entry);
      }
      matrix.add_next_row(0, row);
    } catch (const BadLine& fault) {
      array.fail(fmt::format("in row {}, {}", i % rows, fault.what()));
    }
  }
}

void read_npz(Stream& stream, MatrixRows& matrix, const Context& context) {
  constexpr std::size_t kMostMembers = 16;
  Members members;
  Unpacker archive(stream, Packing::kZip);
  while (const std::optional<std::string> name = archive.next_member()) {
    if (members.size() == kMostMembers)
      throw InputError(Place(stream.name()), "holds many arrays; save only the features");
    members.try_emplace(*name, stream.name() + "/" + *name, archive, context);
  }
  if (members.size() == 1) return read_npy(members.begin()->second, matrix);
  try {
    read_sparse(members, stream.name(), matrix);
  } catch (const BadLine& fault) {
    throw InputError(Place(stream.name()), fault.message().fault);
  }
}

}  // namespace tvgraph::formats
