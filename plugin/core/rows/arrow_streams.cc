#include "plugin/core/rows/arrow_streams.h"

#include <cerrno>
#include <mutex>
#include <set>

#include "plugin/core/rows/arrow_batch.h"
#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "storage/formats/arrow/parquet.h"
#include "storage/formats/arrow/streams.h"
#include "storage/formats/text/ascii.h"
#include "tvgraph/arrow.h"

namespace tvgraph {
namespace {

constexpr std::size_t kBatchRows = 65536;

// Empty at the end.
std::string next_batch(RowStream& rows, const std::vector<core::ArrowField>& fields) {
  return rows.next(kBatchRows) > 0 ? core::pack_batch(fields, rows.columns()) : "";
}

// An Arrow stream of packed batches. No exception passes its reader's frames.
struct Exported {
  static void open(std::unique_ptr<Exported> source, ArrowArrayStream& stream) {
    stream.get_schema = [](ArrowArrayStream* self, ArrowSchema* schema) {
      return of(self).attempt([&] { core::export_schema(of(self).fields, *schema); });
    };
    stream.get_next = [](ArrowArrayStream* self, ArrowArray* batch) {
      *batch = {};
      return of(self).attempt([&] {
        std::string packed = of(self).next();
        if (!packed.empty()) core::export_batch(of(self).fields, std::move(packed), *batch);
      });
    };
    stream.get_last_error = [](ArrowArrayStream* self) { return of(self).error.c_str(); };
    stream.release = [](ArrowArrayStream* self) {
      delete &of(self);
      self->release = nullptr;
    };
    stream.private_data = source.release();
  }

  static Exported& of(ArrowArrayStream* stream) { return *static_cast<Exported*>(stream->private_data); }

  int attempt(const std::function<void()>& work) {
    try {
      work();
      return 0;
    } catch (const std::exception& failure) {
      error = failure.what();
      return EIO;
    }
  }

  std::vector<core::ArrowField> fields;
  std::function<std::string()> next;
  std::string error;
};

}  // namespace

ArrowInput::ArrowInput(ArrowArrayStream* stream, std::string name) {
  if (stream == nullptr) throw UsageError(Place(name), "the Arrow stream is null");
  path_ = formats::add_arrow_stream(*stream, std::move(name));
}

ArrowInput::~ArrowInput() { formats::remove_arrow_stream(path_); }

// The batches that the first reader takes from the store wait on disk for the others.
struct ArrowOutput::Shared {
  Shared(RowStream source, std::shared_ptr<Monitor> kept_monitor)
      : monitor(std::move(kept_monitor)),
        rows(std::move(source)),
        fields(core::arrow_fields(RowStream::Impl::of(rows))),
        kept(RowStream::Impl::of(rows).context.temp_dir()) {}

  std::string batch(std::size_t index) {
    const std::lock_guard lock(mutex);
    if (failure) std::rethrow_exception(failure);
    if (index + 1 < starts.size()) {
      std::string packed(starts[index + 1] - starts[index], '\0');
      kept.read(starts[index], packed.data(), packed.size());
      return packed;
    }
    try {
      std::string packed = next_batch(rows, fields);
      if (packed.empty()) return packed;
      kept.append(packed.data(), packed.size());
      starts.push_back(kept.size());
      return packed;
    } catch (...) {
      failure = std::current_exception();
      throw;
    }
  }

  std::mutex mutex;
  std::shared_ptr<Monitor> monitor;
  RowStream rows;
  std::vector<core::ArrowField> fields;
  Spill kept;
  std::vector<std::uint64_t> starts = {0};
  std::exception_ptr failure;
};

ArrowOutput::ArrowOutput(RowStream rows, std::shared_ptr<Monitor> monitor)
    : shared_(std::make_shared<Shared>(std::move(rows), std::move(monitor))) {}

std::uint64_t ArrowOutput::unknown_nodes() const {
  const std::lock_guard lock(shared_->mutex);
  return shared_->rows.unknown_nodes();
}

void ArrowOutput::open(ArrowArrayStream* stream) const {
  if (stream == nullptr) throw UsageError("the Arrow stream is null");
  const auto next = [shared = shared_, index = std::size_t{0}]() mutable { return shared->batch(index++); };
  Exported::open(std::make_unique<Exported>(Exported{shared_->fields, next}), *stream);
}

void core::write_rows_as_parquet(RowStream& rows, const std::string& name, const std::string& path) {
  const RowStream::Impl& table = RowStream::Impl::of(rows);
  const std::vector<ArrowField> fields = arrow_fields(table);
  std::set<std::string> names;
  for (const ArrowField& field : fields) {
    if (names.insert(formats::lower(field.name)).second) continue;
    throw UsageError(
        Place(name),
        "the column " + quote(field.name) + " differs from another only in case, and DuckDB would rename it",
        {"write another format"});
  }
  std::exception_ptr failure;
  const auto next = [&] {
    try {
      return next_batch(rows, fields);
    } catch (...) {
      failure = std::current_exception();
      return std::string();
    }
  };
  formats::Owned<ArrowArrayStream> stream;
  Exported::open(std::make_unique<Exported>(Exported{fields, next}), *stream);
  // DuckDB gets a copy that it may release or not.
  ArrowArrayStream lent = *stream;
  lent.release = [](ArrowArrayStream* self) { self->release = nullptr; };
  formats::write_parquet(name, path, lent, table.context);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace tvgraph
