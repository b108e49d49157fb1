#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace tvgraph {

// Keeps the `count` best of any number of items. a.beats(b) must order them strictly.
template <class T>
class TopK {
 public:
  explicit TopK(std::size_t count) : count_(count) {}

  void offer(const T& item) {
    if (heap_.size() == count_) {
      if (count_ == 0 || !item.beats(heap_.front())) return;
      std::pop_heap(heap_.begin(), heap_.end(), before);
      heap_.pop_back();
    }
    heap_.push_back(item);
    std::push_heap(heap_.begin(), heap_.end(), before);
  }

  // The best first.
  std::vector<T> take() {
    std::sort_heap(heap_.begin(), heap_.end(), before);
    return std::move(heap_);
  }

 private:
  static bool before(const T& a, const T& b) { return a.beats(b); }

  std::size_t count_;
  std::vector<T> heap_;  // the worst on top
};

}  // namespace tvgraph
