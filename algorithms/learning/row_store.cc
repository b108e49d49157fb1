#include "algorithms/learning/row_store.h"

#include <algorithm>

#include "algorithms/problem/class_row.h"

namespace tvgraph::learning {

Block RowStore::add(std::size_t columns, Block::Form form, const std::function<void()>& write) {
  const std::uint64_t begin = spill.size();
  write();
  return {begin, spill.size(), columns, form};
}

void RowStore::put(std::span<const SparseEntry> row) {
  spill.put(static_cast<std::uint32_t>(row.size()));
  if (!row.empty()) spill.append(row.data(), row.size_bytes());
}

BlockReader::BlockReader(const RowStore& store, const Block& block)
    : block_(block), reader_(store.spill, block.begin, block.end, 32 * kKiB) {}

void BlockReader::skip() {
  if (block_.form == Block::Form::kSparse) return void(entries());
  take<float>(block_.form == Block::Form::kDense ? block_.columns : kSparseWidth);
}

std::span<const SparseEntry> BlockReader::entries() { return take<SparseEntry>(reader_.get<std::uint32_t>()); }

std::span<const float> BlockReader::dense() {
  if (block_.form == Block::Form::kDense) return take<float>(block_.columns);
  dense_.assign(block_.columns, 0);
  if (block_.form == Block::Form::kSparse) {
    expand(entries(), dense_);
  } else {
    const ClassRow row(take<float>(kSparseWidth), true);
    for (std::size_t i = 0; i < row.scores.size(); ++i) dense_[row.class_at(i)] = row.scores[i];
  }
  return dense_;
}

std::span<const float> BlockReader::dense(std::size_t row) {
  while (next_row_ < row) skip();
  return dense();
}

RowReader::RowReader(const RowStore& store, std::span<const Piece> pieces) : pieces_(pieces) {
  for (const Piece& piece : pieces) readers_.emplace_back(store, piece.block);
}

void RowReader::skip() {
  for (BlockReader& reader : readers_) reader.skip();
}

const SparseRow& RowReader::next() {
  row_.clear();
  std::uint32_t first = 0;
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Piece& piece = pieces_[i];
    if (piece.block.form == Block::Form::kSparse) {
      const std::span<const SparseEntry> entries = readers_[i].entries();
      const auto added = row_.insert(row_.end(), entries.begin(), entries.end());
      if (first > 0) std::for_each(added, row_.end(), [first](SparseEntry& entry) { entry.column += first; });
    } else {
      append_dense(readers_[i].dense().subspan(piece.first, piece.count), first, row_);
    }
    first += static_cast<std::uint32_t>(piece.count);
  }
  return row_;
}

std::size_t TrainingRows::inputs() const {
  std::size_t count = 0;
  for (const Piece& piece : x) count += piece.count;
  return count;
}

std::size_t TrainingRows::for_each_batch(const Batch& visit,
                                         const std::function<bool(std::span<const SparseEntry>)>& wanted) const {
  constexpr std::size_t kBatchEntries = 1 << 16;
  RowReader reader(store, x);
  BlockReader targets(store, y);
  SparseMatrix some_x{.columns = inputs()};
  SparseMatrix some_y{.columns = y.columns};
  std::size_t batches = 0;
  for (std::size_t i = 0; i < rows; ++i) {
    if (const std::span<const SparseEntry> target = targets.entries(); target.empty() || (wanted && !wanted(target))) {
      reader.skip();
    } else {
      some_x.append_row(reader.next());
      some_y.append_row(target);
    }
    if (some_x.rows() == 0 || (some_x.entries.size() + some_x.rows() < kBatchEntries && i + 1 < rows)) continue;
    visit(some_x, some_y);
    some_x.clear();
    some_y.clear();
    if (++batches % 16 == 1) context.throw_if_cancelled();
  }
  return batches;
}

void expand(std::span<const SparseEntry> row, std::span<float> out) {
  std::ranges::fill(out, 0.0F);
  for (const SparseEntry& entry : row) out[entry.column] = entry.value;
}

}  // namespace tvgraph::learning
