#pragma once

#include <functional>
#include <optional>

#include "storage/formats/bytes/open.h"
#include "storage/formats/numpy/array.h"

// What a .npy or a .npz holds. The second is a zip of arrays, which is also how SciPy saves a sparse matrix.
namespace tvgraph::formats {

// The file's only array, or the one whose name suggests the content. Throws InputError if there is no telling.
Array open_array(Opened& file, Content content, const Context& context);

class SparseMatrix {
 public:
  // Nothing unless the file has one for that content. Throws InputError, as does for_each().
  static std::optional<SparseMatrix> find(const Opened& file, Content content);

  using Visit = std::function<void(std::uint64_t row, std::uint64_t column, double value)>;
  // Visits each entry, which is within the matrix. The visit may throw BadLine.
  void for_each(const Visit& visit) const;
  // The same, but repeated entries are added up first, as SciPy has it. The matrix has under 2^32 rows and columns.
  void for_each_sum(const Visit& visit, const Context& context) const;

  std::uint64_t rows = 0;
  std::uint64_t columns = 0;
  std::uint64_t entries = 0;

 private:
  SparseMatrix(const Archive& npz, std::string prefix);
  Array part(const std::string& name) const;

  const Archive* npz_;
  std::string prefix_;  // of its arrays' names
};

}  // namespace tvgraph::formats
