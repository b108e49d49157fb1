#include "storage/sort/record_sorter.h"

#include <algorithm>
#include <cstring>
#include <queue>
#include <utility>

#include "storage/base/bytes.h"

namespace tvgraph {
namespace {

constexpr std::size_t kCancelInterval = 1 << 16;
constexpr int kAhead = 16;  // records that are on their way from memory

// A record is this, then its key, then its value.
struct Lengths {
  std::uint16_t key;
  std::uint16_t value;

  std::size_t body() const { return std::size_t{key} + value; }
};

std::string_view key_at(const char* record) { return {record + sizeof(Lengths), load<Lengths>(record).key}; }

// The eight bytes of `key` from `depth` on, padded with zeros, as a number that sorts as they do.
std::uint64_t prefix(std::string_view key, std::size_t depth) {
  if (depth + sizeof(std::uint64_t) <= key.size()) return big_endian(load<std::uint64_t>(key.data() + depth));
  std::uint64_t bytes = 0;
  if (depth < key.size()) key.copy(reinterpret_cast<char*>(&bytes), sizeof bytes, depth);
  return big_endian(bytes);
}

struct Run {
  SpillReader reader;
  std::string_view key;
  std::string_view value;
  std::uint64_t key_prefix = 0;

  bool advance() {
    if (reader.done()) return false;
    const auto lengths = reader.get<Lengths>();
    const std::string_view body = reader.take(lengths.body());
    key = body.substr(0, lengths.key);
    value = body.substr(lengths.key);
    key_prefix = prefix(key, 0);
    return true;
  }
};

}  // namespace

void RecordSorter::add(std::string_view key, std::string_view value) {
  const Lengths lengths{static_cast<std::uint16_t>(key.size()), static_cast<std::uint16_t>(value.size())};
  const std::size_t size = sizeof lengths + lengths.body();
  if (count_ > 0 && bytes_ + size + (count_ + 1) * sizeof(Wide) > memory_) spill_run();
  if (bytes_ + size > records_.size()) records_.grow(2 * (bytes_ + size));
  if (count_ == entries_.size()) entries_.grow(2 * count_ + 64);

  char* record = records_.data() + bytes_;
  std::memcpy(record, &lengths, sizeof lengths);
  key.copy(record + sizeof lengths, key.size());
  value.copy(record + sizeof lengths + key.size(), value.size());
  entries_[count_++] = {.low = bytes_, .high = prefix(key, 0)};
  bytes_ += size;
}

// Sorts by eight bytes at a time, so that long ids with a common start, such as URLs, still sort as numbers.
void RecordSorter::sort(std::span<Wide> entries, std::size_t depth) const {
  constexpr std::size_t kOfATask = 1 << 15;
  sort_numbers(entries, context_);
  std::vector<std::size_t> starts = {0};
  while (starts.back() < entries.size()) {
    const std::uint64_t last = entries[std::min(starts.back() + kOfATask, entries.size()) - 1].high;
    starts.push_back(std::ranges::upper_bound(entries, last, {}, &Wide::high) - entries.begin());
  }
  context_.parallel_for(starts.size() - 1, [&](std::size_t task) {
    break_ties(entries.subspan(starts[task], starts[task + 1] - starts[task]), depth + sizeof(std::uint64_t));
  });
}

void RecordSorter::break_ties(std::span<Wide> entries, std::size_t depth) const {
  constexpr std::size_t kFew = 64;
  const auto key = [&](const Wide& entry) { return key_at(records_.data() + entry.low); };
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last = std::find_if(first, entries.end(), [&](const Wide& entry) { return entry.high != first->high; });
    const std::span<Wide> tied(std::exchange(first, last), last);
    if (tied.size() == 1) continue;
    bool some_longer = false;
    for (Wide& entry : tied) {
      if (entries.data() + entries.size() - &entry > kAhead) __builtin_prefetch(records_.data() + (&entry)[kAhead].low);
      entry.high = prefix(key(entry), depth);
      some_longer |= key(entry).size() > depth;
    }
    if (some_longer && tied.size() > kFew) {
      sort(tied, depth);
      continue;
    }
    std::ranges::sort(tied, [&](const Wide& a, const Wide& b) {
      if (a.high != b.high) return a.high < b.high;
      const int order = key(a).compare(key(b));
      return order != 0 ? order < 0 : a.low < b.low;
    });
  }
}

void RecordSorter::drain_memory(const std::function<void(std::string_view)>& visit) {
  sort(entries_.first(count_), 0);
  for (std::size_t i = 0; i < count_; ++i) {
    if (i % kCancelInterval == 0) context_.throw_if_cancelled();
    if (i + kAhead < count_) __builtin_prefetch(records_.data() + entries_[i + kAhead].low);
    const char* record = records_.data() + entries_[i].low;
    visit({record, sizeof(Lengths) + load<Lengths>(record).body()});
  }
  // The next run may divide the memory differently between the two.
  records_ = {};
  entries_ = {};
  bytes_ = count_ = 0;
}

void RecordSorter::spill_run() {
  drain_memory([&](std::string_view record) { spill_.append(record.data(), record.size()); });
  run_ends_.push_back(spill_.size());
}

void RecordSorter::drain(const Visit& visit) {
  if (run_ends_.empty()) {
    return drain_memory([&](std::string_view record) {
      const auto lengths = take<Lengths>(record);
      visit(record.substr(0, lengths.key), record.substr(lengths.key));
    });
  }
  spill_run();
  merge(visit);
  spill_ = Spill(context_.temp_dir());
  run_ends_.clear();
}

void RecordSorter::merge(const Visit& visit) const {
  const std::size_t room = std::min(memory_ / 2 / run_ends_.size(), SpillReader::kDefaultBuffer);
  std::vector<Run> runs;
  runs.reserve(run_ends_.size());
  for (std::size_t i = 0; i < run_ends_.size(); ++i) {
    runs.push_back({SpillReader(spill_, i == 0 ? 0 : run_ends_[i - 1], run_ends_[i], room)});
  }
  const auto later = [](const Run* a, const Run* b) {
    if (a->key_prefix != b->key_prefix) return a->key_prefix > b->key_prefix;
    const int order = a->key.compare(b->key);
    return order != 0 ? order > 0 : a > b;
  };
  std::priority_queue<Run*, std::vector<Run*>, decltype(later)> heap(later);
  for (Run& run : runs) {
    if (run.advance()) heap.push(&run);
  }
  for (std::size_t done = 0; !heap.empty();) {
    Run* run = heap.top();
    heap.pop();
    bool more = true;
    while (more && (heap.empty() || later(heap.top(), run))) {
      if (done++ % kCancelInterval == 0) context_.throw_if_cancelled();
      visit(run->key, run->value);
      more = run->advance();
    }
    if (more) heap.push(run);
  }
}

}  // namespace tvgraph
