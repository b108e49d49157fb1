#include "storage/ingest/id_table.h"

#include <algorithm>
#include <limits>

#include "storage/base/bytes.h"
#include "storage/base/random.h"

namespace tvgraph {
namespace {

constexpr double kFullLoad = 0.7;
constexpr std::size_t kAhead = 24;  // keys whose slots are on their way from memory
// A long id's record is its number, its length and its text, padded to this; so 32 bits address 16 GiB of them.
constexpr std::size_t kRecordAlignment = 4;
constexpr std::size_t kRecordHeader = sizeof(std::uint32_t) + sizeof(std::uint16_t);
constexpr std::size_t kMostLongBytes = kRecordAlignment << 32;
constexpr std::size_t kMostSlots = std::size_t{1} << 32;

std::string_view id_in(const char* record) {
  return {record + kRecordHeader, load<std::uint16_t>(record + sizeof(std::uint32_t))};
}

bool hashed(std::uint64_t key) { return (key & EdgeBatch::kHashed) != 0; }

}  // namespace

IdTable::Slot* IdTable::home(std::uint64_t key) const {
  return slots_.data() + (quick_hash(key) * slots_.size() >> 32);
}

const char* IdTable::long_record(const Slot& slot) const { return long_ids_.data() + slot.value * kRecordAlignment; }

bool IdTable::make_room(const EdgeBatch& batch) {
  const std::size_t keys = batch.keys().size();
  const std::size_t padding = batch.long_ids().empty() ? 0 : keys * (kRecordHeader + kRecordAlignment);
  const std::size_t long_bytes = long_bytes_ + batch.long_ids().size() + padding;
  const auto least = static_cast<std::size_t>(static_cast<double>(size_ + keys) / kFullLoad) + 1;
  if (size_ == 0) {
    // Once a table has filled, the next starts at its full size, with memory shared as the ids so far suggest.
    const auto full =
        static_cast<std::size_t>(static_cast<double>(memory_) / (sizeof(Slot) + kFullLoad * bytes_per_id_));
    const std::size_t slots = std::max(least, slots_.size() == 0 ? 0 : std::min(full, kMostSlots) / 16 * 15);
    slots_ = {};
    slots_ = Buffer<Slot>(slots);
  } else if (least > slots_.size()) {
    const std::size_t spare = memory_ - std::min(memory_, slots_.bytes() + long_bytes);
    const std::size_t slots = std::min({3 * least, spare / sizeof(Slot), kMostSlots});
    if (slots < least + least / 4) return false;
    rehash(slots);
  } else if (slots_.bytes() + long_bytes > memory_ || long_bytes > kMostLongBytes) {
    return false;
  }
  if (long_bytes > long_ids_.size()) long_ids_.grow(2 * long_bytes);
  return true;
}

void IdTable::rehash(std::size_t slots) {
  const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(slots));
  for (const Slot& entry : old) {
    if (entry.key == 0) continue;
    Slot* slot = home(entry.key);
    while (slot->key != 0) slot = after(slot);
    *slot = entry;
  }
}

IdTable::Slot& IdTable::find_short(std::uint64_t key) {
  Slot* slot = home(key);
  for (; slot->key != key; slot = after(slot)) {
    if (slot->key == 0) return *slot = {key, size_++, 0};
  }
  return *slot;
}

IdTable::Slot& IdTable::find_long(std::uint64_t key, std::string_view id) {
  Slot* slot = home(key);
  for (; slot->key != 0; slot = after(slot)) {
    if (slot->key == key && id_in(long_record(*slot)) == id) return *slot;
  }
  char* record = long_ids_.data() + long_bytes_;
  const auto length = static_cast<std::uint16_t>(id.size());
  std::memcpy(record, &size_, sizeof size_);
  std::memcpy(record + sizeof size_, &length, sizeof length);
  id.copy(record + kRecordHeader, id.size());
  *slot = {key, static_cast<std::uint32_t>(long_bytes_ / kRecordAlignment), 0};
  long_bytes_ += divide_up(kRecordHeader + id.size(), kRecordAlignment) * kRecordAlignment;
  ++size_;
  return *slot;
}

void IdTable::number(const EdgeBatch& batch, std::vector<std::uint32_t>& numbers) {
  const std::vector<std::uint64_t>& keys = batch.keys();
  std::string_view long_ids = batch.long_ids();
  numbers.resize(keys.size());
  const auto find = [&](std::size_t i) -> Slot& {
    if (i + kAhead < keys.size()) __builtin_prefetch(home(keys[i + kAhead]));
    if (!hashed(keys[i])) {
      Slot& slot = find_short(keys[i]);
      numbers[i] = slot.value;
      return slot;
    }
    if (i + kAhead / 2 < keys.size()) {
      const Slot& coming = *home(keys[i + kAhead / 2]);
      if (hashed(coming.key)) __builtin_prefetch(long_record(coming));
    }
    Slot& slot = find_long(keys[i], take_text(long_ids));
    numbers[i] = load<std::uint32_t>(long_record(slot));
    return slot;
  };
  for (std::size_t i = 0; i < batch.size(); ++i) {
    Slot& source = find(2 * i);
    Slot& target = find(2 * i + 1);
    if (&source == &target || batch.weights()[i] <= 0) continue;
    for (Slot* end : {&source, &target}) end->mentions += end->mentions < std::numeric_limits<std::uint32_t>::max();
  }
}

void IdTable::drain(const Visit& visit) {
  for (const Slot& slot : slots_) {
    if (hashed(slot.key)) {
      visit(id_in(long_record(slot)), load<std::uint32_t>(long_record(slot)), slot.mentions);
    } else if (slot.key != 0) {
      visit(EdgeBatch::short_id(slot.key), slot.value, slot.mentions);
    }
  }
  bytes_per_id_ = static_cast<double>(long_bytes_) / std::max(size_, 1U);
  slots_ = Buffer<Slot>(1);
  long_ids_ = {};
  long_bytes_ = size_ = 0;
}

}  // namespace tvgraph
