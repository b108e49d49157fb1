#pragma once

#include <functional>
#include <span>
#include <vector>

#include "algorithms/numerics/matrix.h"
#include "storage/base/context.h"
#include "storage/base/spill.h"

// The rows that models are fitted to. They lie on disk, so that there may be any number.
namespace tvgraph::learning {

// Some columns, with a row for each node of the sample.
struct Block {
  enum class Form {
    kDense,
    kSparse,        // each row is a count and that many entries
    kLikelyClasses  // the rows of engine/sparse_row.h
  };

  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::size_t columns = 0;
  Form form = Form::kDense;
};

// Any number of threads may read blocks, while none is being written.
class RowStore {
 public:
  explicit RowStore(const Context& context) : spill(context.temp_dir()) {}

  // The block of the rows that `write` puts.
  Block add(std::size_t columns, Block::Form form, const std::function<void()>& write);
  void put(std::span<const float> row) { spill.append(row.data(), row.size_bytes()); }
  void put(std::span<const SparseEntry> row);

  Spill spill;
};

// Each call takes the next row, which is valid until the call after.
class BlockReader {
 public:
  BlockReader(const RowStore& store, const Block& block);

  void skip();
  std::span<const float> dense();
  // The block must be sparse.
  std::span<const SparseEntry> entries();
  // Skips to that row, which must not have been passed.
  std::span<const float> dense(std::size_t row);

 private:
  template <class T>
  std::span<const T> take(std::size_t count) {
    ++next_row_;
    return {reinterpret_cast<const T*>(reader_.take(count * sizeof(T)).data()), count};
  }

  Block block_;
  SpillReader reader_;
  std::size_t next_row_ = 0;
  std::vector<float> dense_;
};

// Some of a block's columns; of a sparse one, all.
struct Piece {
  Block block;
  std::size_t first = 0;
  std::size_t count = 0;
};

// Reads pieces side by side.
class RowReader {
 public:
  RowReader(const RowStore& store, std::span<const Piece> pieces);

  void skip();
  // Valid until the next call.
  const SparseRow& next();

 private:
  std::span<const Piece> pieces_;
  std::vector<BlockReader> readers_;
  SparseRow row_;
};

// What a learner is fitted to.
struct TrainingRows {
  // The next rows, and their targets as a sparse matrix.
  using Batch = std::function<void(const SparseMatrix& x, const SparseMatrix& y)>;

  std::size_t inputs() const;
  // Goes through the rows that have a target, of which `wanted` may pick some. Returns how many batches there were.
  // Throws Interrupted.
  std::size_t for_each_batch(const Batch& visit,
                             const std::function<bool(std::span<const SparseEntry> y)>& wanted = nullptr) const;

  const RowStore& store;
  const Context& context;
  std::size_t rows;
  std::vector<Piece> x;
  Block y;  // sparse. A row with no entry takes no part.
};

// Sets `out` to a sparse row.
void expand(std::span<const SparseEntry> row, std::span<float> out);

}  // namespace tvgraph::learning
