#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <thread>

#include "algorithms/engine/program.h"
#include "algorithms/numerics/smoothed_tv.h"
#include "algorithms/problem/class_row.h"
#include "tests/algorithms/stored.h"

namespace tvgraph::testing {
namespace {

template <class Real>
void set(Rows<Real>& field, const Matrix& values) {
  field.fill([&](Node node, std::span<Real> row) { std::copy_n(values[node].begin(), row.size(), row.begin()); });
}

template <class Real>
Matrix get(const Rows<Real>& field) {
  Matrix values;
  field.scan([&](Node /*node*/, std::span<const Real> row) { values.emplace_back(row.begin(), row.end()); });
  return values;
}

// What each gather gives for one x and s. The disagreement is of x's first column.
struct Gathers {
  Matrix sum, variation, flow, second_flow, conductance, disagreement;
  std::vector<double> totals;

  bool operator==(const Gathers&) const = default;
};

Gathers dense_gathers(const Matrix& w, const Matrix& x, const Matrix& s) {
  const Matrix rows(w.size(), std::vector<double>(x[0].size()));
  const Matrix numbers(w.size(), std::vector<double>(1));
  Gathers all{rows, numbers, rows, rows, numbers, numbers, {0, 0}};
  for (std::size_t i = 0; i < w.size(); ++i) {
    for (std::size_t j = 0; j < w.size(); ++j) {
      if (w[i][j] == 0) continue;
      for (std::size_t k = 0; k < x[0].size(); ++k) {
        all.sum[i][k] += w[i][j] * x[j][k];
        all.variation[i][0] += w[i][j] * (x[j][k] - x[i][k]) * (x[j][k] - x[i][k]);
        all.flow[i][k] += w[i][j] * (s[i][0] + s[j][0]) * (x[i][k] - x[j][k]);
      }
      all.conductance[i][0] += w[i][j] * (s[i][0] + s[j][0]);
      all.disagreement[i][0] += std::min(s[i][0], s[j][0]) * (x[j][0] - x[i][0]);
    }
    all.totals = {all.totals[0] + i * all.variation[i][0], std::max(all.totals[1], all.variation[i][0])};
  }
  all.second_flow = all.flow;
  return all;
}

template <class Real>
Gathers engine_gathers(Stored& graph, const Matrix& x_values, const Matrix& s_values, Context::Limits limits = {},
                       bool paired = false) {
  const std::size_t columns = x_values[0].size();
  const Context context(std::move(limits));
  Engine engine(graph.store.database(), graph.store.graph(), {sizeof(Real), columns, 1, 2, 1, 1, paired}, context);
  Rows<Real> x(engine, columns, Use::kGathered);
  Scalars<Real> first_column(engine, Use::kGathered);
  Scalars<Real> s(engine, Use::kGathered);
  Rows<Real> rows(engine, columns);
  Scalars<Real> numbers(engine);
  set(x, x_values);
  set(first_column, x_values);
  set(s, s_values);
  const auto copy = [](auto from, auto to) { std::copy(from.begin(), from.end(), to.begin()); };

  Gathers all{.totals = {0, 0}};
  each_node(engine, neighbour_sum(x), write(rows)).apply(copy);
  all.sum = get(rows);
  each_node(engine, variation(x), write(numbers), node_number(), sum(all.totals[0]), maximum(all.totals[1]))
      .apply([](Real squares, Real& out, Node node, double& total, double& most) {
        out = squares;
        total += static_cast<double>(node) * squares;
        most = std::max<double>(most, squares);
      });
  all.variation = get(numbers);
  each_node(engine, flow(x, s), write(rows)).apply(copy);
  all.flow = get(rows);
  each_node(engine, flow_and_conductance(x, s), write(rows), write(numbers)).apply([=](auto both, auto row, Real& out) {
    copy(both.flow, row);
    out = both.conductance;
  });
  all.second_flow = get(rows);
  all.conductance = get(numbers);
  each_node(engine, disagreement(first_column, s), write(numbers)).apply([](Real pull, Real& out) { out = pull; });
  all.disagreement = get(numbers);
  return all;
}

// The largest difference, as a share of the largest expected entry.
double difference(const Matrix& found, const Matrix& expected) {
  double worst = 0;
  double largest = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    for (std::size_t k = 0; k < expected[i].size(); ++k) {
      const double miss = std::abs(found.at(i).at(k) - expected[i][k]);
      worst = miss <= worst ? worst : (std::isnan(miss) ? HUGE_VAL : miss);
      largest = std::max(largest, std::abs(expected[i][k]));
    }
  }
  return worst / largest;
}

void expect_near(const Gathers& found, const Gathers& expected, double tolerance) {
  EXPECT_LT(difference(found.sum, expected.sum), tolerance);
  EXPECT_LT(difference(found.variation, expected.variation), tolerance);
  EXPECT_LT(difference(found.flow, expected.flow), tolerance);
  EXPECT_LT(difference(found.second_flow, expected.second_flow), tolerance);
  EXPECT_LT(difference(found.conductance, expected.conductance), tolerance);
  EXPECT_LT(difference(found.disagreement, expected.disagreement), tolerance);
  EXPECT_NEAR(found.totals[0] / expected.totals[0], 1, tolerance);
  EXPECT_NEAR(found.totals[1] / expected.totals[1], 1, tolerance);
}

// Each node is joined to the next three, so that most groups lie in line, as they do in a grid.
std::vector<Entry> ribbon(std::size_t nodes, bool weighted) {
  std::vector<Entry> edges;
  for (std::size_t i = 0; i < nodes; ++i) {
    for (std::size_t j = i + 1; j < std::min(nodes, i + 4); ++j) {
      edges.push_back({std::to_string(i), std::to_string(j), weighted ? 0.25 * (1 + (i + 2 * j) % 7) : 1});
    }
  }
  return edges;
}

std::size_t pair_bytes(Stored& graph, std::size_t workspace) {
  const GraphReader reader(graph.store.database(), graph.store.graph());
  return Plan::make(reader, {sizeof(float), 1, 1, 2, 1, 1, true}, workspace, 1, 0).pair_bytes;
}

// The widths take in every kind of row: narrow, padded, ragged, whole and of several slices.
void expect_dense_formulas(std::vector<Entry> edges, const Geometry& geometry) {
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_FALSE(targets.empty());
  Stored graph(std::move(edges), geometry);
  const Matrix w = graph.weights();
  const Matrix s = random_matrix(w.size(), 1, 2);
  ASSERT_GT(pair_bytes(graph, 16 * kMiB), 0);
  for (const std::size_t columns : {1, 2, 3, 5, 7, 10, 16, 17, 45}) {
    const Matrix x = random_matrix(w.size(), columns, 3);
    const Gathers expected = dense_gathers(w, x, s);
    for (const std::int64_t target : targets) {
      SCOPED_TRACE(::testing::Message() << hwy::TargetName(target) << ", " << columns << " columns"
                                        << (graph.store.graph().weighted() ? ", weighted" : ""));
      hwy::SetSupportedTargetsForTest(target);
      const Gathers floats = engine_gathers<float>(graph, x, s);
      const Gathers doubles = engine_gathers<double>(graph, x, s);
      expect_near(floats, expected, 1e-5);
      expect_near(doubles, expected, 1e-13);
      if (columns == 1) {
        EXPECT_TRUE(engine_gathers<float>(graph, x, s, {}, true) == floats) << "with x and s in pairs";
        EXPECT_TRUE(engine_gathers<double>(graph, x, s, {}, true) == doubles) << "with x and s in pairs";
      }
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(Kernels, GiveTheDenseFormulasForPiecesOfEveryLength) {
  for (const bool weighted : {false, true}) expect_dense_formulas(random_graph(400, 1600, weighted, 1), {});
}

TEST(Kernels, GiveTheDenseFormulasAcrossBands) {
  for (const bool weighted : {false, true}) expect_dense_formulas(random_graph(100, 400, weighted, 1), kSmallGeometry);
}

TEST(Kernels, GiveTheDenseFormulasForGroupsInLine) {
  for (const bool weighted : {false, true}) expect_dense_formulas(ribbon(60, weighted), {});
}

TEST(Kernels, GiveTheDenseSumAtChosenNodes) {
  for (const bool weighted : {false, true}) {
    Stored graph(random_graph(100, 400, weighted, 1), kSmallGeometry);
    const Matrix x = random_matrix(100, 5, 3);
    Matrix expected = dense_gathers(graph.weights(), x, random_matrix(100, 1, 2)).sum;
    for (Node node = 0; node < 100; node += 3) std::ranges::fill(expected[node], 0);
    for (const std::size_t workspace : {1 * kKiB, 16 * kMiB}) {
      const Context context({workspace, 2});
      Engine engine(graph.store.database(), graph.store.graph(), {sizeof(float), 5, 1, 1, 1, 1}, context);
      Rows<float> rows(engine, 5, Use::kGathered);
      rows.fill([&](Node node, std::span<float> row) { std::ranges::copy(x[node], row.begin()); });
      const Scalars<float> chosen(engine, Use::kGathered, [](Node node) { return node % 3; });
      Rows<float> sums(engine, 5);
      each_node(engine, neighbour_sum(rows, chosen), write(sums)).apply([](auto around, auto row) {
        std::ranges::copy(around, row.begin());
      });
      EXPECT_LT(difference(get(sums), expected), 1e-5);
    }
  }
}

// With no more classes in all than a row has entries, nothing is dropped.
TEST(Kernels, GiveTheDenseFormulasForSparseRows) {
  Stored graph(random_graph(100, 400, true, 1));
  Matrix x = random_matrix(100, kSparseEntries, 3);
  for (std::vector<double>& row : x) {
    for (double& entry : row) entry = std::max(entry, 0.0);
  }
  const Gathers expected = dense_gathers(graph.weights(), x, random_matrix(100, 1, 2));
  const auto class_of = [](std::size_t column) { return 7000 * column; };
  for (const std::size_t workspace : {1 * kKiB, 16 * kMiB}) {
    const Context context({workspace, 2});
    Engine engine(graph.store.database(), graph.store.graph(), {sizeof(float), kSparseWidth, 1, 0, 1, 1}, context);
    Rows<float> sparse(engine, kSparseWidth, Use::kGathered);
    sparse.fill([&](Node node, std::span<float> row) {
      ClassRow classes(row, true);
      for (std::size_t i = 0; i < kSparseEntries; ++i) {
        const std::size_t k = (node + i) % kSparseEntries;
        if (x[node][k] > 0) classes.set(class_of(k), static_cast<float>(x[node][k]));
      }
    });
    Rows<float> sums(engine, kSparseWidth);
    each_node(engine, neighbour_sum(sparse, true), write(sums)).apply([&](auto around, auto row) {
      for (std::size_t k = 0; k < kSparseEntries; ++k) row[k] = ClassRow(around, true).score_of(class_of(k));
    });
    EXPECT_LT(difference(get(sums), expected.sum), 1e-5);
    Scalars<float> numbers(engine);
    each_node(engine, variation(sparse, true), write(numbers)).apply([](float squares, float& out) { out = squares; });
    EXPECT_LT(difference(get(numbers), expected.variation), 1e-5);
  }
}

TEST(Shape, PadsARowByLessThanAThird) {
  for (const std::size_t real_bytes : {sizeof(float), sizeof(double)}) {
    for (std::size_t columns = 1; columns <= 200; ++columns) {
      const Shape shape = Shape::of(real_bytes, columns);
      EXPECT_GE(shape.row_bytes(), columns * real_bytes);
      EXPECT_LE(3 * shape.row_bytes(), 4 * (columns + shape.slices - 1) * real_bytes) << columns;
    }
  }
  EXPECT_EQ(Shape::of(sizeof(float), 10).row_bytes(), 40);
}

TEST(Plan, PairsOnlyWhereTheFieldsFitAndTheArcsRepayIt) {
  Stored dense(random_graph(200, 900, false, 4));
  Stored sparse(random_graph(200, 0, false, 4));
  EXPECT_EQ(pair_bytes(dense, 16 * kMiB), 200 * sizeof(float[2]));
  EXPECT_EQ(pair_bytes(dense, 4 * kKiB), 0);
  EXPECT_EQ(pair_bytes(sparse, 16 * kMiB), 0);
}

// From no room at all, through windows of state and a partly cached adjacency, to everything in memory.
TEST(Engine, GivesTheSameBitsOnAnyThreadsAndInAnyMemory) {
  Stored graph(random_graph(200, 900, true, 4));
  const Matrix s = random_matrix(200, 1, 5);
  for (const std::size_t columns : {1, 2, 10, 20}) {
    const Matrix x = random_matrix(200, columns, 6);
    const Gathers roomy = engine_gathers<float>(graph, x, s);
    std::set<std::uint64_t> amounts_read;
    for (const std::size_t workspace : {1 * kKiB, 24 * kKiB, 48 * kKiB, 96 * kKiB, 16 * kMiB}) {
      const std::uint64_t before = graph.store.database().bytes_read();
      EXPECT_TRUE(engine_gathers<float>(graph, x, s, {workspace, 2}, true) == roomy) << columns << " in " << workspace;
      amounts_read.insert(graph.store.database().bytes_read() - before);
    }
    EXPECT_GT(amounts_read.size(), 1) << "the budgets should call for different plans";
  }
}

TEST(Engine, GivesTheSameBitsWithDirectReads) {
  const std::vector<Entry> edges = random_graph(1000, 9000, true, 4);
  const Geometry geometry{.band_nodes = 256, .least_stripe_arcs = 4000, .block_bytes = 3000, .chunk_arcs = 200};
  Stored buffered(edges, geometry);
  if (!allows_direct_reads(buffered.store.path())) GTEST_SKIP() << "this file system refuses direct reads";
  Stored direct(edges, geometry, true);
  const Matrix x = random_matrix(1000, 1, 6);
  const Matrix s = random_matrix(1000, 1, 5);
  const Gathers roomy = engine_gathers<float>(buffered, x, s);
  for (const std::size_t workspace : {1 * kKiB, 200 * kKiB, 300 * kKiB}) {
    const std::uint64_t before = direct.store.database().bytes_read();
    EXPECT_TRUE(engine_gathers<float>(direct, x, s, {workspace, 2}, true) == roomy) << workspace;
    EXPECT_GT(direct.store.database().bytes_read() - before, 2 * direct.store.graph().adjacency_bytes) << workspace;
  }
}

TEST(Gradient, IsThePapersAndMatchesFiniteDifferences) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const std::size_t nodes = 5 + 4 * seed;
    const std::size_t columns = 1 + seed % 3;
    const double mu = 0.4 * (1 + seed % 4);  // so that some nodes are under it, and some over
    Stored graph(random_graph(nodes, nodes, seed % 2 == 1, seed));
    const Matrix w = graph.weights();
    Matrix point = random_matrix(nodes, columns, seed);

    const Context context({});
    Engine engine(graph.store.database(), graph.store.graph(), {sizeof(double), columns, 1, 1, 1, 0}, context);
    Rows<double> x(engine, columns, Use::kGathered);
    Scalars<double> s(engine, Use::kGathered);
    Rows<double> gradient(engine, columns);
    set(x, point);
    EXPECT_NEAR(set_scales(engine, x, mu, s), total_variation(w, point), 1e-10);
    each_node(engine, flow(x, s), write(gradient)).apply([](auto g, auto out) {
      std::copy(g.begin(), g.end(), out.begin());
    });
    EXPECT_LT(difference(get(gradient), smoothed_gradient(w, point, mu)), 1e-12);

    constexpr double kStep = 1e-6;
    Matrix slopes = point;
    for (std::size_t i = 0; i < nodes; ++i) {
      for (std::size_t k = 0; k < columns; ++k) {
        point[i][k] += kStep;
        const double above = smoothed_variation(w, point, mu);
        point[i][k] -= 2 * kStep;
        slopes[i][k] = (above - smoothed_variation(w, point, mu)) / (2 * kStep);
        point[i][k] += kStep;
      }
    }
    EXPECT_LT(difference(get(gradient), slopes), 1e-6);
  }
}

TEST(Engine, LeavesALongPassUnfinishedWhenCancelled) {
  struct Cancelling : Recorder {
    bool cancelled() override { return visited > 0; }
    std::atomic<int> visited = 0;
  } monitor;
  Stored graph(random_graph(200, 900, false, 1));
  const Context context({}, &monitor);
  Engine engine(graph.store.database(), graph.store.graph(), {}, context);
  Scalars<float> x(engine);
  const auto slowly = [&](float& /*entry*/) {
    ++monitor.visited;
    std::this_thread::sleep_for(std::chrono::milliseconds(25));
  };
  EXPECT_THROW(each_node(engine, write(x)).apply(slowly), Interrupted);
  EXPECT_LT(monitor.visited, 200);
}

TEST(Engine, RefusesAProgramThatWritesWhatItGathers) {
  Stored graph(random_graph(5, 0, false, 1));
  const Context context({});
  Engine engine(graph.store.database(), graph.store.graph(), {}, context);
  Scalars<float> x(engine);
  EXPECT_THROW(each_node(engine, variation(x), write(x)).apply([](float squares, float& x_i) { x_i = squares; }),
               std::logic_error);
}

}  // namespace
}  // namespace tvgraph::testing
