#include "algorithms/engine/ranks/halo.h"

#include <algorithm>
#include <cstring>

namespace tvgraph {

Halo::Halo(Ranks& ranks, const std::vector<Route>& routes, std::uint64_t nodes, bool resident,
           const std::string& temp_dir)
    : ranks_(ranks), routes_(routes), nodes_(nodes), resident_(resident), x_{Spill(temp_dir)}, s_{Spill(temp_dir)} {}

void Halo::request(const GatherStep& step) {
  planes_.clear();
  refresh(x_, step.x);
  refresh(s_, step.s);
  arrivals_.assign(routes_.size(), {});
  sending_plane_ = 0;
  sending_page_.reset();
  advance();
}

void Halo::refresh(Copy& copy, const State* state) {
  if (state == nullptr || state->version() == copy.version) return;
  copy.version = state->version();
  copy.shape = state->shape();
  if (resident_) copy.memory.grow(nodes_ * copy.shape.row_bytes());
  for (std::size_t slice = 0; slice < copy.shape.slices; ++slice) planes_.push_back({state, &copy, slice});
}

void Halo::advance() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock) step();
}

void Halo::wait() {
  while (!step()) ranks_.network.idle();
}

bool Halo::step() {
  Network& network = ranks_.network;
  while (sending_plane_ < planes_.size() && network.unsent() < Network::kMostUnsent) {
    const Plane& plane = planes_[sending_plane_];
    sending_page_ = plane.state->paging().after(sending_page_);
    if (sending_page_) {
      send_page(plane, *sending_page_);
    } else {
      ++sending_plane_;
    }
  }
  bool arrived = true;
  for (unsigned rank = 0; rank < routes_.size(); ++rank) {
    if (routes_[rank].places.empty()) continue;
    Arrival& arrival = arrivals_[rank];
    for (std::string_view bytes; arrival.plane < planes_.size() && !(bytes = network.receive(rank)).empty();) {
      take(bytes, routes_[rank], arrival);
    }
    arrived = arrived && arrival.plane == planes_.size();
  }
  // A message may need its sender's help to move, and the sender is about to compute.
  return arrived && sending_plane_ == planes_.size() && network.unsent() == 0;
}

void Halo::send_page(const Plane& plane, const Page& page) {
  const std::size_t bytes = plane.copy->shape.slice_bytes();
  page_.grow(page.rows * bytes);
  packed_.grow(page.rows * bytes);
  Strided rows;
  for (unsigned rank = 0; rank < routes_.size(); ++rank) {
    if (routes_[rank].places.empty()) continue;  // who sends nothing needs nothing
    char* end = packed_.data();
    routes_[rank].sent.for_each(page.first, page.first + page.rows, [&](std::uint64_t node) {
      if (rows.data == nullptr) rows = plane.state->view_slice(page, plane.slice, page_.data());
      const char* row = rows.from(node - page.first).data;
      if (bytes == sizeof(float)) {  // the commonest, copied without a call
        std::memcpy(end, row, sizeof(float));
      } else {
        std::memcpy(end, row, bytes);
      }
      end += bytes;
    });
    ranks_.network.send(rank, {packed_.data(), end}, bytes);
    if (rank != ranks_.network.rank()) ranks_.bytes_sent += end - packed_.data();
  }
}

void Halo::take(std::string_view bytes, const Route& route, Arrival& arrival) {
  while (!bytes.empty()) {
    const auto& [state, copy, slice] = planes_[arrival.plane];
    const std::size_t each = copy->shape.slice_bytes();
    const Ownership::Range& place = route.places[arrival.place];
    const Node first = place.first + arrival.done;
    const auto count = static_cast<Node>(std::min<std::size_t>(place.count - arrival.done, bytes.size() / each));
    if (resident_) {
      copy_rows(bytes.data(), each, Strided{copy->memory.data() + slice * each, copy->shape.row_bytes()}.from(first),
                count, each);
    } else {
      copy->file.write_at(file_offset(*copy, slice, first), bytes.data(), count * each);
    }
    bytes.remove_prefix(count * each);
    arrival.done += count;
    if (arrival.done == place.count) arrival = {arrival.plane, arrival.place + 1};
    if (arrival.place == route.places.size()) arrival = {arrival.plane + 1};
  }
}

std::uint64_t Halo::file_offset(const Copy& copy, std::size_t slice, Node node) const {
  return (slice * nodes_ + node) * copy.shape.slice_bytes();
}

Band Halo::band(const BandPlace& place) const {
  return {x_.memory.data() + place.first * x_.shape.row_bytes(), s_.memory.data() + place.first * s_.shape.row_bytes()};
}

void Halo::read(const BandPlace& place, std::size_t slice, Strided x, Strided s) const {
  const auto read_plane = [&](const Copy& copy, std::size_t which, Strided out) {
    const std::size_t each = copy.shape.slice_bytes();
    if (out.stride == 0 || place.nodes == 0) return;
    if (!resident_) return copy.file.read(file_offset(copy, which, place.first), out.data, place.nodes * each);
    const std::size_t stride = copy.shape.row_bytes();
    copy_rows(copy.memory.data() + place.first * stride + which * each, stride, out, place.nodes, each);
  };
  read_plane(x_, slice, x);
  read_plane(s_, 0, s);
}

}  // namespace tvgraph
