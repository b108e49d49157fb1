#include "storage/formats/table/parallel_edges.h"

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_group.h>

#include <exception>
#include <optional>

namespace tvgraph::formats {
namespace {

// A chunk of the shortest rows and its batch take 1 MiB, so this many leave most of kReaderMemory to a decompressor.
constexpr std::size_t kMostInFlight = 8;

struct Work {
  Chunk chunk;
  EdgeBatch batch;
  std::optional<Oddities> oddities;
  std::exception_ptr failure;  // carried to the last stage, which sees the chunks in order
};

}  // namespace

std::uint64_t parse_in_parallel(Stream& stream, const Layout& layout, Reading& reading, const ChunkParser& parse,
                                const EdgeSink& sink) {
  // Chunks leave the pipeline in order, so with as many slots as tokens the next slot is always free.
  std::vector<Work> slots(std::min<std::size_t>(2 * reading.context.threads(), kMostInFlight));
  std::size_t started = 0;
  bool stream_failed = false;
  Chunker chunker(stream, layout.first_line, layout.delimiter);
  Oddities oddities(layout.file, reading);
  std::uint64_t rows = 0;

  const auto cut = [&](tbb::flow_control& control) {
    Work* work = &slots[started++ % slots.size()];
    try {
      if (stream_failed || !chunker.next(work->chunk)) control.stop();
    } catch (...) {
      work->failure = std::current_exception();
      stream_failed = true;
    }
    return work;
  };
  const auto convert = [&](Work* work) {
    work->batch.clear();
    try {
      if (!work->failure) parse(work->chunk, work->batch, work->oddities.emplace(layout.file, reading));
    } catch (...) {
      work->failure = std::current_exception();
    }
    return work;
  };
  const auto deliver = [&](Work* work) {
    try {
      if (work->failure) std::rethrow_exception(work->failure);
      reading.context.throw_if_cancelled();
      oddities.add(*work->oddities);
      rows += work->batch.size();
      if (work->batch.size() > 0) sink(work->batch);
    } catch (...) {
      reading.abandoned = true;
      throw;
    }
  };
  reading.context.execute([&] {
    tbb::parallel_pipeline(slots.size(), tbb::make_filter<void, Work*>(tbb::filter_mode::serial_in_order, cut) &
                                             tbb::make_filter<Work*, Work*>(tbb::filter_mode::parallel, convert) &
                                             tbb::make_filter<Work*, void>(tbb::filter_mode::serial_in_order, deliver));
  });
  oddities.report(layout, reading.context);
  return rows + oddities.bad.count();
}

void fill_ahead(const Context& context, const EdgeSink& sink, const BatchFiller& fill) {
  EdgeBatch filling;
  EdgeBatch full;
  tbb::task_group taking;
  const auto wait = [&] { context.execute([&] { taking.wait(); }); };
  try {
    fill(filling, [&] {
      wait();
      std::swap(filling, full);
      filling.clear();
      context.execute([&] { taking.run([&] { sink(full); }); });
    });
  } catch (...) {
    wait();
    throw;
  }
  wait();
  if (filling.size() > 0) sink(filling);
}

}  // namespace tvgraph::formats
