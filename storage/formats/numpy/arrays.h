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

  // Calls visit(row, column, value) for each entry, which is within the matrix. It may throw BadLine.
  void for_each(const std::function<void(std::uint64_t, std::uint64_t, double)>& visit) const;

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
