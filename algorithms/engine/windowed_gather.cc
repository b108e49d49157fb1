// A gather whose operands do not fit in memory. It takes one slice of columns at a time. For each window of rows it
// keeps their sums in memory, and brings past them, window by window, the bands that their arcs lead to.
#include <algorithm>
#include <array>
#include <cstring>

#include "algorithms/engine/executor.h"
#include "algorithms/engine/ranks/halo.h"

namespace tvgraph {
namespace {

// Consecutive stripes.
struct Span {
  std::size_t first = 0;
  std::size_t end = 0;
};

struct Windows {
  Strided own_x, own_s, rows, numbers, x, s;

  Windows(const GatherStep& step, std::size_t row_nodes, std::size_t column_nodes, Carver& scratch) {
    const Shape& shape = step.x->shape();
    const std::size_t scale_bytes = reads_scale(step.kind) ? shape.real_bytes : 0;
    own_x = scratch.take(row_nodes, reads_own_row(step.kind) ? shape.slice_bytes() : 0);
    own_s = scratch.take(row_nodes, scale_bytes);
    rows = scratch.take(row_nodes, gives_row(step.kind) ? shape.slice_bytes() : 0);
    numbers = scratch.take(row_nodes, gives_number(step.kind) ? shape.real_bytes : 0);
    x = scratch.take(column_nodes, shape.slice_bytes());
    s = scratch.take(column_nodes, scale_bytes);
  }

  static std::size_t bytes(const GatherStep& step, std::size_t row_nodes, std::size_t column_nodes) {
    Carver measure;
    const Windows windows(step, row_nodes, column_nodes, measure);
    return measure.used();
  }
};

// Which bands the arcs of some stripes may lead to.
std::vector<bool> bands_reached(const Layout& layout, const Span& stripes, std::size_t bands) {
  std::vector<bool> reached(bands);
  const Stripe& last = layout.stripes[stripes.end - 1];
  for (std::size_t i = layout.stripes[stripes.first].first_block; i < last.first_block + last.blocks; ++i) {
    std::fill(reached.begin() + layout.blocks[i].first_band, reached.begin() + layout.blocks[i].last_band + 1, true);
  }
  return reached;
}

}  // namespace

void Executor::for_pages(std::span<const std::uint32_t> stripes,
                         const std::function<void(std::size_t, const Page&)>& work) {
  Sweep sweep{stripes};
  context_.parallel_for(plan_.workers, [&](std::size_t worker) {
    while (const std::optional<std::size_t> stripe = sweep.take()) {
      paging_.for_each_page(*stripe, [&](const Page& page) {
        grace_.check();
        work(worker, page);
      });
    }
  });
}

void Executor::load_slice(const State& state, std::size_t slice, std::span<const std::uint32_t> stripes, Strided out,
                          Strided rooms) {
  const Node first = paging_.layout.stripes[stripes.front()].first;
  Sweep sweep{stripes};
  context_.parallel_for(plan_.workers, [&](std::size_t worker) {
    std::array<TableScan::Extent, 2> extents;
    std::optional<Page> coming;
    const auto announce_next = [&](std::size_t turn) {
      const std::optional<Page> next = coming ? paging_.after(coming) : std::nullopt;
      if (next && next->index > 0) {
        coming = next;
      } else {
        const std::optional<std::size_t> stripe = sweep.take();
        coming = stripe ? std::optional(paging_.first_of(*stripe)) : std::nullopt;
      }
      extents.at(turn % 2) = {};
      if (coming) extents.at(turn % 2) = state.announce(*coming, slice, 1, rooms.from(2 * worker + turn % 2).data);
    };
    announce_next(0);
    for (std::size_t turn = 0; coming; ++turn) {
      grace_.check();
      const Page page = *coming;
      announce_next(turn + 1);
      state.read_slice(page, slice, out.from(page.first - first), extents.at(turn % 2));
    }
  });
}

void Executor::gather_by_windows(const GatherStep& step, std::size_t reserved,
                                 const std::function<void(const Window&)>& consume) {
  const Layout& layout = paging_.layout;
  const Node band_nodes = blocks_.graph().info().band_nodes;
  const std::vector<BandPlace>& places = team_.part().bands;
  const std::size_t bands = places.size();

  const std::size_t room_bytes = std::max(step.x->room_bytes(1), step.s != nullptr ? step.s->room_bytes(1) : 0);
  const std::size_t rooms_start =
      std::exchange(reserved, reserved + 2 * plan_.workers * divide_up(room_bytes, 64) * 64);

  // Rows get most of the room: each further window of them costs another reading of x.
  const auto bands_in = [&](std::size_t room, std::size_t each) {
    return std::clamp<std::size_t>(room / each, 1, bands);
  };
  const std::size_t quarter = (plan_.scratch_bytes - std::min(plan_.scratch_bytes, reserved)) / 4;
  const std::size_t column_bands = bands_in(quarter, Windows::bytes(step, 0, band_nodes));
  const std::size_t row_bands = bands_in(3 * quarter, Windows::bytes(step, band_nodes, 0));
  scratch_.grow(reserved + Windows::bytes(step, row_bands * band_nodes, column_bands * band_nodes));
  Carver scratch(scratch_.data() + reserved);
  const Windows windows(step, row_bands * band_nodes, column_bands * band_nodes, scratch);

  const auto stripes_of = [&](const Span& span) {
    return std::span(stripes_).subspan(span.first, span.end - span.first);
  };
  const auto load = [&](const Span& stripes, std::size_t slice, Strided x, Strided s) {
    const Strided rooms{scratch_.data() + rooms_start, room_bytes};
    if (x.stride > 0) load_slice(*step.x, slice, stripes_of(stripes), x, rooms);
    if (s.stride > 0) load_slice(*step.s, 0, stripes_of(stripes), s, rooms);
  };
  // Brings some bands into the window of columns.
  const auto load_bands = [&](std::size_t first, std::size_t end, std::size_t slice) {
    std::vector<Band> loaded;
    for (std::size_t band = first, offset = 0; band < end; offset += places[band++].nodes) {
      loaded.push_back({windows.x.from(offset).data, windows.s.from(offset).data});
    }
    // Own bands that follow one another are loaded together, to give every thread some.
    for (std::size_t band = first, next = 0; band < end; band = next) {
      const Strided x{loaded[band - first].x, windows.x.stride};
      const Strided s{loaded[band - first].s, windows.s.stride};
      next = band + 1;
      if (places[band].in_halo) {
        halo_->read(places[band], slice, x, s);
        continue;
      }
      while (next < end && !places[next].in_halo) ++next;
      const Node last = places[next - 1].first + places[next - 1].nodes - 1;
      load({layout.stripe_of(places[band].first), layout.stripe_of(last) + 1}, slice, x, s);
    }
    return loaded;
  };

  const Kernel kernel = step.kernel();
  const auto add_arcs = [&](const Span& rows, std::size_t first_band, const std::vector<Band>& loaded) {
    Sweep sweep{stripes_of(rows), first_band, first_band + loaded.size()};
    context_.parallel_for(plan_.workers, [&](std::size_t worker) {
      const FlushSubnormals flush;
      BlockFeed feed(blocks_, sweep, worker);
      while (const std::optional<std::size_t> stripe = feed.next_stripe()) {
        const std::size_t offset = layout.stripes[*stripe].first - layout.stripes[rows.first].first;
        const KernelView view{windows.own_x.from(offset),
                              windows.own_s.from(offset),
                              windows.rows.from(offset),
                              windows.numbers.from(offset),
                              loaded,
                              first_band,
                              0,
                              windows.x.stride,
                              step.x->shape().slice_width};
        while (const std::optional<std::string_view> block = feed.next_block()) {
          grace_.check();
          kernel(*block, view);
        }
      }
    });
  };

  for (std::size_t slice = 0; slice < step.x->shape().slices; ++slice) {
    for (Span rows; rows.end < layout.stripes.size();) {
      rows.first = rows.end;
      std::size_t count = 0;
      while (rows.end < layout.stripes.size() && count + layout.stripes[rows.end].rows <= row_bands * band_nodes) {
        count += layout.stripes[rows.end++].rows;
      }
      std::memset(windows.rows.data, 0, count * windows.rows.stride);
      std::memset(windows.numbers.data, 0, count * windows.numbers.stride);
      load(rows, slice, windows.own_x, windows.own_s);

      const std::vector<bool> reached = bands_reached(layout, rows, bands);
      for (std::size_t first = 0, end = 0; first < bands; first = std::max(end, first + 1)) {
        for (end = first; end < std::min(bands, first + column_bands) && reached[end];) ++end;
        if (end > first) add_arcs(rows, first, load_bands(first, end, slice));
      }
      consume({slice, stripes_of(rows), layout.stripes[rows.first].first, windows.rows, windows.numbers});
    }
  }
}

void Executor::store_sums(const GatherStep& step, StoredSums& sums) {
  State::Revision rows(sums.rows, plan_.workers);
  State::Revision numbers(sums.numbers, plan_.workers);
  gather_by_windows(step, 0, [&](const Window& window) {
    for_pages(window.stripes, [&](std::size_t worker, const Page& page) {
      const std::size_t offset = page.first - window.first;
      if (gives_row(step.kind)) rows.write_slice(worker, page, window.slice, window.rows.from(offset));
      if (gives_number(step.kind)) numbers.write_slice(worker, page, window.slice, window.numbers.from(offset));
    });
  });
  rows.commit();
  numbers.commit();
}

}  // namespace tvgraph
