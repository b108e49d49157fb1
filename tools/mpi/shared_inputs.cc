#include "tools/mpi/shared_inputs.h"

#include "storage/base/bytes.h"

namespace tvgraph::cli {
namespace {

// Nothing has yet checked a row's lengths, so they get more than append_text()'s 16 bits.
void append_field(std::string& bytes, std::string_view text) { bytes.append(bytes_of(text.size())).append(text); }

std::string_view take_field(std::string_view& bytes) {
  const auto length = take<std::size_t>(bytes);
  const std::string_view text = bytes.substr(0, length);
  bytes.remove_prefix(length);
  return text;
}

}  // namespace

SharedLabels::SharedLabels(Network& network, LabelSource* source)
    : network_(network), source_(source), name_(network.broadcast(source != nullptr ? source->name() : "")) {}

// Rows go in batches, and an empty batch ends them.
void SharedLabels::read(const Context& context, const LabelSink& sink) {
  const auto share = [&](std::string_view batch) {
    const std::string shared = network_.broadcast(batch);
    for (std::string_view rows = shared; !rows.empty();) {
      sink({.node = take_field(rows),
            .label = take_field(rows),
            .line = take<std::uint64_t>(rows),
            .time = {take<double>(rows), take<TimeKind>(rows)}});
    }
    return !shared.empty();
  };
  std::string batch;
  if (source_ != nullptr) {
    source_->read(context, [&](const LabelRow& row) {
      append_field(batch, row.node);
      append_field(batch, row.label);
      batch.append(bytes_of(row.line)).append(bytes_of(row.time.value)).append(bytes_of(row.time.kind));
      if (batch.size() < 256 * kKiB) return;
      share(batch);
      batch.clear();
    });
  }
  while (share(batch)) batch.clear();
}

std::map<std::string, double> share_class_shares(Network& network, const std::map<std::string, double>& leaders) {
  std::string bytes;
  for (const auto& [label, share] : leaders) {
    append_field(bytes, label);
    bytes.append(bytes_of(share));
  }
  bytes = network.broadcast(bytes);
  std::map<std::string, double> shares;
  for (std::string_view rows = bytes; !rows.empty();) {
    const std::string label(take_field(rows));
    shares[label] = take<double>(rows);
  }
  return shares;
}

}  // namespace tvgraph::cli
