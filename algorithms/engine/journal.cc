#include "algorithms/engine/journal.h"

#include <utility>

#include "storage/base/context.h"
#include "storage/base/phrase.h"

namespace tvgraph {

void Journal::refuse(const Database& database) {
  throw InputError(Place(database.path()), "the checkpoint was made by another version of the method",
                   {phrase("learn again without {}", option("resume"))});
}

void Journal::count(const Pass& pass) {
  const auto mix = [&](std::uint64_t value) { done_.signature = (done_.signature ^ value) * 0x100000001B3; };
  mix(pass.gather ? 1 + static_cast<std::uint64_t>(pass.gather->kind) : 0);
  mix(pass.totals.size());
  for (const auto& [state, mode] : pass.operands) mix(state->shape().row_bytes() << 2 | static_cast<unsigned>(mode));
  ++done_.passes;
  done_.total_bytes += pass.totals.size() * sizeof(double);
}

void Journal::record(const Pass& pass, const std::vector<double>& totals) {
  totals_.append(totals.data(), totals.size() * sizeof(double));
  count(pass);
}

void Journal::record_bytes(std::string_view bytes) {
  totals_.append(bytes.data(), bytes.size());
  done_.total_bytes += bytes.size();
}

// The values are: the header and the fields' serial numbers; the totals, in parts; each field, a page at a time.
std::optional<Table> Journal::save(const Fields& fields, Grace& grace) const {
  if (!team_.leads()) {
    for (const auto& [serial, state] : fields) team_.collect(*state, nullptr);
    return std::nullopt;
  }
  TableWriter table(paging_.database, Family::kState);
  std::string header(bytes_of(done_));
  for (const auto& [serial, state] : fields) header.append(bytes_of(serial));
  table.append(header);
  SpillReader totals(totals_);
  for (std::uint64_t left = totals_.size(); left > 0; left -= std::min<std::uint64_t>(left, kMiB)) {
    table.append(totals.take(std::min<std::uint64_t>(left, kMiB)));
  }
  for (const auto& field : fields) {
    const State& state = *field.second;
    team_.collect(state, [&](const Page& page, const char* rows) {
      grace.check();
      table.append({rows, page.rows * state.shape().row_bytes()});
    });
  }
  return table.finish();
}

std::string Journal::share_value(Resumed& from) const {
  return team_.broadcast(team_.leads() ? std::string(paging_.database.read(from.table, from.next_value++).bytes())
                                       : "");
}

void Journal::resume(const Table& checkpoint) {
  Resumed from{.table = checkpoint};
  const std::string first = share_value(from);
  std::string_view bytes = first;
  from.header = take<Header>(bytes);
  while (!bytes.empty()) from.serials.push_back(take<std::uint64_t>(bytes));
  while (totals_.size() < from.header.total_bytes) {
    const std::string part = share_value(from);
    totals_.append(part.data(), part.size());
  }
  resumed_ = std::move(from);
}

std::optional<std::vector<double>> Journal::replay(const Pass& pass, const Fields& fields) {
  Resumed& from = resumed_.value();
  if (done_.passes == from.header.passes) {
    if (done_.signature != from.header.signature) refuse(paging_.database);
    restore(from, fields);
    resumed_.reset();
    return std::nullopt;
  }
  const std::uint64_t offset = done_.total_bytes;
  count(pass);
  if (done_.total_bytes > from.header.total_bytes) refuse(paging_.database);
  std::vector<double> totals(pass.totals.size());
  totals_.read(offset, totals.data(), done_.total_bytes - offset);
  return totals;
}

void Journal::replay_bytes(std::uint64_t size, Spill& out) {
  if (size > resumed_.value().header.total_bytes - done_.total_bytes) refuse(paging_.database);
  SpillReader reader(totals_, done_.total_bytes, done_.total_bytes + size, SpillReader::kDefaultBuffer);
  for (done_.total_bytes += size; size > 0;) {
    const std::string_view part = reader.take(std::min<std::uint64_t>(size, SpillReader::kDefaultBuffer));
    out.append(part.data(), part.size());
    size -= part.size();
  }
}

void Journal::restore(Resumed& from, const Fields& fields) const {
  for (const std::uint64_t serial : from.serials) {
    if (!fields.contains(serial)) refuse(paging_.database);
    State& state = *fields.at(serial);
    team_.scatter(state, [&](const Page& page, char* rows) {
      const Blob saved = paging_.database.read(from.table, from.next_value++);
      if (saved.bytes().size() != page.rows * state.shape().row_bytes()) refuse(paging_.database);
      saved.bytes().copy(rows, saved.bytes().size());
    });
  }
}

}  // namespace tvgraph
