// Arrow streams through the C and C++ interfaces, built by hand as the specification lays them out.
#include "tvgraph/arrow.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cerrno>
#include <map>

#include "storage/formats/arrow/abi.h"
#include "tvgraph/c_api.h"
#include "tvgraph/tvgraph.h"

namespace tvgraph {
namespace {

using ::testing::HasSubstr;
using Numbers = std::vector<std::int64_t>;

// One batch of two columns of int64.
class TwoColumns {
 public:
  TwoColumns(std::array<const char*, 2> names, std::array<Numbers, 2> values) : values_(std::move(values)) {
    for (std::size_t i = 0; i < 2; ++i) {
      buffers_[i] = {nullptr, values_[i].data()};
      fields_[i] = {.format = "l", .name = names[i], .release = mark_released};
      columns_[i] = {
          .length = std::ssize(values_[i]), .n_buffers = 2, .buffers = buffers_[i].data(), .release = mark_released};
    }
  }

  ArrowArrayStream stream{get_schema, get_next, [](ArrowArrayStream*) { return "the cursor broke"; }, release, this};
  bool fails_at_the_end = false;
  int releases = 0;

 private:
  template <class Struct>
  static void mark_released(Struct* released) {
    released->release = nullptr;
  }
  static TwoColumns& of(ArrowArrayStream* given) { return *static_cast<TwoColumns*>(given->private_data); }

  static int get_schema(ArrowArrayStream* given, ArrowSchema* out) {
    *out = {.format = "+s", .n_children = 2, .children = of(given).field_list_.data(), .release = mark_released};
    return 0;
  }
  static int get_next(ArrowArrayStream* given, ArrowArray* out) {
    TwoColumns& self = of(given);
    *out = {};
    if (std::exchange(self.sent_, true)) return self.fails_at_the_end ? EIO : 0;
    *out = {.length = self.columns_[0].length,
            .n_buffers = 1,
            .n_children = 2,
            .buffers = self.buffers_[0].data(),
            .children = self.column_list_.data(),
            .release = mark_released};
    return 0;
  }
  static void release(ArrowArrayStream* given) {
    ++of(given).releases;
    mark_released(given);
  }

  std::array<Numbers, 2> values_;
  std::array<std::array<const void*, 2>, 2> buffers_{};
  std::array<ArrowSchema, 2> fields_{};
  std::array<ArrowArray, 2> columns_{};
  std::array<ArrowSchema*, 2> field_list_{fields_.data(), &fields_[1]};
  std::array<ArrowArray*, 2> column_list_{columns_.data(), &columns_[1]};
  bool sent_ = false;
};

std::map<std::int64_t, std::int64_t> labels_in(ArrowArrayStream& stream) {
  formats::Owned<ArrowSchema> schema;
  EXPECT_EQ(stream.get_schema(&stream, &*schema), 0);
  EXPECT_STREQ(schema->children[1]->name, "label");
  for (const int i : {0, 1}) EXPECT_STREQ(schema->children[i]->format, "l");
  std::map<std::int64_t, std::int64_t> labels;
  for (formats::Owned<ArrowArray> batch; stream.get_next(&stream, batch.reset()) == 0 && batch;) {
    const auto column = [&](int i) { return static_cast<const std::int64_t*>(batch->children[i]->buffers[1]); };
    for (std::int64_t row = 0; row < batch->length; ++row) labels[column(0)[row]] = column(1)[row];
  }
  stream.release(&stream);
  return labels;
}

class Arrow : public ::testing::Test {
 protected:
  // Two triangles with a bridge.
  TwoColumns edges{{"source", "target"}, {Numbers{1, 2, 1, 4, 5, 4, 3}, Numbers{2, 3, 3, 5, 6, 6, 4}}};
  TwoColumns known{{"node", "label"}, {Numbers{1, 6}, Numbers{10, 20}}};
  std::map<std::int64_t, std::int64_t> split = {{1, 10}, {2, 10}, {3, 10}, {4, 20}, {5, 20}, {6, 20}};
};

TEST_F(Arrow, GoesInAndOutOfC) {
  tvgraph_store* store = nullptr;
  tvgraph_arrow* graph = nullptr;
  tvgraph_arrow* seeds = nullptr;
  tvgraph_rows* rows = nullptr;
  ASSERT_EQ(tvgraph_store_open(nullptr, &store), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_arrow_open(&edges.stream, "calls", &graph), TVGRAPH_OK);
  ASSERT_EQ(tvgraph_arrow_open(&known.stream, "verdicts", &seeds), TVGRAPH_OK);
  const std::array paths = {tvgraph_arrow_path(graph), tvgraph_arrow_path(seeds)};
  ASSERT_EQ(tvgraph_run(store, paths.data(), 1, &paths[1], 1), TVGRAPH_OK) << tvgraph_error();
  EXPECT_EQ(tvgraph_learn_file(store, paths[1]), TVGRAPH_USAGE_ERROR);
  EXPECT_THAT(tvgraph_error(), HasSubstr("verdicts"));

  std::array<ArrowArrayStream, 2> streams{};
  ASSERT_EQ(tvgraph_query(store, nullptr, 0, &rows), TVGRAPH_OK);
  for (ArrowArrayStream& stream : streams) ASSERT_EQ(tvgraph_rows_to_arrow(rows, &stream), TVGRAPH_OK);
  tvgraph_rows_close(rows);
  tvgraph_store_close(store);
  tvgraph_arrow_close(graph);
  tvgraph_arrow_close(seeds);
  for (ArrowArrayStream& stream : streams) EXPECT_EQ(labels_in(stream), split);
  EXPECT_EQ(edges.releases, 1);
  EXPECT_EQ(known.releases, 1);
}

TEST_F(Arrow, AFailingStreamIsAnErrorWithItsMessage) {
  edges.fails_at_the_end = true;
  GraphStore store;
  const ArrowInput graph(&edges.stream, "calls");
  EXPECT_THAT([&] { store.ingest_files({graph.path()}); }, ::testing::ThrowsMessage<InputError>(::testing::AllOf(
                                                               HasSubstr("calls"), HasSubstr("the cursor broke"))));
  EXPECT_EQ(edges.releases, 1);
}

TEST_F(Arrow, AStreamThatWasNeverReadIsReleased) {
  { const ArrowInput unused(&edges.stream, "calls"); }
  EXPECT_EQ(edges.releases, 1);
}

}  // namespace
}  // namespace tvgraph
