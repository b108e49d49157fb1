#include "tools/bench/graphblas.h"

extern "C" {
#include <GraphBLAS.h>
}

#include <algorithm>
#include <cstdlib>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/graph_reader.h"
#include "tools/bench/timing.h"
#include "tvgraph/error.h"

namespace tvgraph::bench {
namespace {

void require(GrB_Info status) {
  if (status != GrB_SUCCESS) throw Error("GraphBLAS failed with status " + std::to_string(status));
}

// GraphBLAS takes these arrays over, and frees them with free().
template <class T>
T* allocate(std::size_t count) {
  void* memory = std::calloc(count, sizeof(T));
  if (memory == nullptr) throw std::bad_alloc();
  return static_cast<T*>(memory);
}

// Each node's row in the peer's matrix.
std::vector<GrB_Index> choose_rows(const Store& store, PeerMatrix::Order order, const std::vector<Node>& neighbours) {
  std::vector<GrB_Index> rows(neighbours.size());
  if (order == PeerMatrix::Order::kAsGenerated) {
    Dictionary dictionary(store.database(), store.graph());
    for (Node node = 0; node < rows.size(); ++node) rows[node] = std::stoull(std::string(dictionary.id(node)));
    return rows;
  }
  std::vector<Node> nodes(rows.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::stable_sort(nodes.begin(), nodes.end(), [&](Node a, Node b) { return neighbours[a] > neighbours[b]; });
  for (std::size_t row = 0; row < nodes.size(); ++row) rows[nodes[row]] = row;
  return rows;
}

struct Way {
  GrB_Semiring semiring;
  GxB_Format_Value layout;
  bool accumulate;
};

// An operand with every entry present, and not all the same, which GraphBLAS would exploit.
class Dense {
 public:
  Dense(GrB_Index rows, std::size_t columns, GxB_Format_Value layout) {
    const std::size_t count = rows * columns;
    auto* values = allocate<float>(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = static_cast<float>(i % 7);
    void* owned = values;
    if (columns == 1) {
      require(GrB_Vector_new(&vector, GrB_FP32, rows));
      require(GxB_Vector_pack_Full(vector, &owned, count * sizeof(float), false, nullptr));
    } else {
      require(GrB_Matrix_new(&matrix, GrB_FP32, rows, columns));
      const auto pack = layout == GxB_BY_ROW ? GxB_Matrix_pack_FullR : GxB_Matrix_pack_FullC;
      require(pack(matrix, &owned, count * sizeof(float), false, nullptr));
    }
  }
  Dense(const Dense&) = delete;
  Dense& operator=(const Dense&) = delete;
  ~Dense() {
    GrB_Vector_free(&vector);
    GrB_Matrix_free(&matrix);
  }

  GrB_Vector vector = nullptr;
  GrB_Matrix matrix = nullptr;
};

}  // namespace

struct PeerMatrix::Impl {
  ~Impl() { GrB_Matrix_free(&matrix); }

  double seconds(std::size_t columns, const Way& way, int repeats) const {
    const Dense x(size, columns, way.layout);
    const Dense y(size, columns, way.layout);
    GrB_BinaryOp accumulator = way.accumulate ? GrB_PLUS_FP32 : nullptr;
    return median_seconds(repeats, [&] {
      require(columns == 1 ? GrB_mxv(y.vector, nullptr, accumulator, way.semiring, matrix, x.vector, nullptr)
                           : GrB_mxm(y.matrix, nullptr, accumulator, way.semiring, matrix, x.matrix, nullptr));
    });
  }

  Way fastest_way(std::size_t columns) const {
    std::vector<Way> ways;
    for (const bool accumulate : {true, false}) {
      for (const GxB_Format_Value layout : {GxB_BY_ROW, GxB_BY_COL}) {
        if (columns == 1 && layout == GxB_BY_COL) continue;
        ways.push_back({GrB_PLUS_TIMES_SEMIRING_FP32, layout, accumulate});
        if (!weighted) ways.push_back({GxB_PLUS_SECOND_FP32, layout, accumulate});
      }
    }
    std::multimap<double, Way> by_time;
    for (const Way& way : ways) by_time.emplace(seconds(columns, way, columns == 1 ? 3 : 1), way);
    return by_time.begin()->second;
  }

  GrB_Matrix matrix = nullptr;
  GrB_Index size = 0;
  bool weighted = false;
  std::map<std::size_t, Way> fastest;
};

PeerMatrix::PeerMatrix(const Store& store, Order order, unsigned threads) : impl_(std::make_unique<Impl>()) {
  static const GrB_Info started = GrB_init(GrB_BLOCKING);
  require(started);
  require(GxB_Global_Option_set(GxB_GLOBAL_NTHREADS, static_cast<int>(threads)));

  const GraphInfo& info = store.graph();
  std::vector<Node> neighbours(info.nodes);
  ColumnReader<std::uint32_t> column(store.database(), info.neighbours);
  for (Node node = 0; node < info.nodes; ++node) neighbours[node] = column[node];
  const std::vector<GrB_Index> rows = choose_rows(store, order, neighbours);
  const GrB_Index size = impl_->size = *std::max_element(rows.begin(), rows.end()) + 1;
  const bool weighted = impl_->weighted = info.weighted();

  auto* starts = allocate<GrB_Index>(size + 1);
  for (Node node = 0; node < info.nodes; ++node) starts[rows[node] + 1] = neighbours[node];
  std::partial_sum(starts, starts + size + 1, starts);
  const std::size_t arcs = starts[size];
  const std::size_t stored_weights = weighted ? arcs : 1;
  auto* targets = allocate<GrB_Index>(arcs);
  auto* weights = allocate<float>(stored_weights);
  const GraphReader graph(store.database(), info);
  for (const Stripe& stripe : graph.layout().stripes) {
    graph.for_each_arc(stripe, [&](Node from, Node to, float weight) {
      const GrB_Index place = starts[rows[from]] + --neighbours[from];
      targets[place] = rows[to];
      weights[weighted ? place : 0] = weight;
    });
  }
  void* values = weights;
  require(GrB_Matrix_new(&impl_->matrix, GrB_FP32, size, size));
  require(GxB_Matrix_pack_CSR(impl_->matrix, &starts, &targets, &values, (size + 1) * sizeof(GrB_Index),
                              arcs * sizeof(GrB_Index), stored_weights * sizeof(float), !weighted, true, nullptr));
  require(GrB_Matrix_wait(impl_->matrix, GrB_MATERIALIZE));
}

PeerMatrix::~PeerMatrix() = default;

double PeerMatrix::seconds(std::size_t columns) {
  if (!impl_->fastest.contains(columns)) impl_->fastest.emplace(columns, impl_->fastest_way(columns));
  return impl_->seconds(columns, impl_->fastest.at(columns), columns == 1 ? 7 : 3);
}

}  // namespace tvgraph::bench
