#include "storage/formats/numpy/arrays.h"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <utility>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::formats {
namespace {

// As PyTorch Geometric and scikit-learn call them.
bool is_short_name(std::string_view name, Content content) {
  return is_one_of(lower(name), content == Content::kEdges    ? "a adj adjacency"
                                : content == Content::kLabels ? "y"
                                                              : "x");
}

}  // namespace

Array open_array(Opened& file, Content content, const Context& context) {
  if (file.npy) return Array(std::move(file.npy));
  constexpr std::size_t kMostListed = 8;
  std::vector<std::string> all;
  std::vector<std::string> likely;
  file.npz->for_each_path([&](const std::string& path) {
    const std::string name = path.substr(0, path.rfind('.'));
    if (all.size() < kMostListed) all.push_back(name);
    if (likely.size() < kMostListed && (name_suggests(name, content) || is_short_name(name, content)))
      likely.push_back(name);
  });
  if (all.size() == 1) return Array(file.npz->open(all[0] + ".npy"));
  const std::string remedy = fmt::format("name one as {}/ARRAY", file.name());
  if (likely.size() == 1) {
    context.note(Place(file.name()), "of its arrays, reading " + quote(likely[0]), {remedy});
    return Array(file.npz->open(likely[0] + ".npy"));
  }
  std::string names;
  for (const std::string& name : all) names += (names.empty() ? "" : ", ") + quote(name);
  throw InputError(Place(file.name()), "holds several arrays, among them " + names, {remedy});
}

std::optional<SparseMatrix> SparseMatrix::find(const Opened& file, Content content) {
  // The benchmarks of Cora, Amazon and Coauthor keep two in one file.
  const std::string stem = content == Content::kEdges ? "adj" : "attr";
  for (const std::string& prefix : {std::string(), stem + "_", stem + "_matrix."}) {
    if (file.npz && file.npz->has(prefix + "shape.npy") && file.npz->has(prefix + "data.npy"))
      return SparseMatrix(*file.npz, prefix);
  }
  return std::nullopt;
}

SparseMatrix::SparseMatrix(const Archive& npz, std::string prefix) : npz_(&npz), prefix_(std::move(prefix)) {
  Array shape = part("shape");
  if (shape.left() != 2) shape.fail("is not that of a matrix");
  rows = shape.next_index();
  columns = shape.next_index();
  entries = part("data").left();
}

Array SparseMatrix::part(const std::string& name) const { return Array(npz_->open(prefix_ + name + ".npy")); }

void SparseMatrix::for_each(const Visit& visit) const {
  const std::string layout = prefix_.empty() ? part("format").next_text() : "csr";
  if (!is_one_of(layout, "csr csc coo"))
    throw InputError(Place(npz_->name()), "is a sparse matrix of the layout " + quote(layout), {"save matrix.tocsr()"});
  Array values = part("data");
  const auto add = [&](std::uint64_t row, std::uint64_t column) {
    if (row >= rows || column >= columns) values.fail("has an entry outside the matrix");
    try {
      visit(row, column, values.next());
    } catch (const BadLine& fault) {
      throw InputError(Place(npz_->name()), fmt::format("in row {}, {}", row, fault.message().fault.text()),
                       fault.message().remedies);
    }
  };
  Array outer = part(layout == "coo" ? "row" : "indptr");
  Array inner = part(layout == "coo" ? "col" : "indices");
  if (layout == "coo") {
    while (values.left() > 0) add(outer.next_index(), inner.next_index());
    return;
  }
  const bool by_rows = layout == "csr";
  if (outer.next_index() != 0) outer.fail("does not start at 0");
  for (std::uint64_t i = 0, position = 0; i < (by_rows ? rows : columns); ++i) {
    const std::uint64_t end = outer.next_index();
    if (end < position) outer.fail("is out of order");
    for (; position < end; ++position) by_rows ? add(i, inner.next_index()) : add(inner.next_index(), i);
  }
}

void SparseMatrix::for_each_sum(const Visit& visit, const Context& context) const {
  // Entries that rise by rows, or by columns, have no repeats.
  std::array<std::optional<std::uint64_t>, 2> last;
  std::array<bool, 2> rising = {true, true};
  for_each([&](std::uint64_t row, std::uint64_t column, double /*value*/) {
    const std::array keys = {row << 32 | column, column << 32 | row};
    for (std::size_t i = 0; i < 2; ++i)
      rising.at(i) = std::exchange(last.at(i), keys.at(i)) < keys.at(i) && rising.at(i);
  });
  if (rising[0] || rising[1]) return for_each(visit);

  NumberSorter<Wide> sorted(context, kReaderMemory / 2);
  for_each([&](std::uint64_t row, std::uint64_t column, double value) {
    sorted.add({.low = std::bit_cast<std::uint64_t>(value), .high = row << 32 | column});
  });
  std::optional<std::uint64_t> key;
  double sum = 0;
  const auto flush = [&] {
    if (key) visit(*key >> 32, *key & UINT32_MAX, std::exchange(sum, 0));
  };
  sorted.drain([&](std::span<const Wide> batch) {
    for (const Wide& entry : batch) {
      if (entry.high != key) flush();
      key = entry.high;
      sum += std::bit_cast<double>(entry.low);
    }
  });
  flush();
}

}  // namespace tvgraph::formats
