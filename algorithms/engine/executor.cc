#include "algorithms/engine/executor.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "algorithms/engine/ranks/halo.h"
#include "algorithms/engine/stripe_batch.h"

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace tvgraph {

#if defined(__SSE2__)
FlushSubnormals::FlushSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | 0x8040); }  // FTZ and DAZ
FlushSubnormals::~FlushSubnormals() { _mm_setcsr(saved_); }
#else
FlushSubnormals::FlushSubnormals() = default;
FlushSubnormals::~FlushSubnormals() = default;
#endif

// One thread's buffers, and its work on a stripe.
class Executor::Worker {
 public:
  Worker(const Executor& executor, const Pass& pass, SumsIn place, const StoredSums* stored, Carver& scratch)
      : executor_(executor), pass_(pass), stored_(stored), pages_(pass.operands.size()), coming_(pass.operands.size()) {
    const Plan& plan = executor.plan_;
    for (const Pass::Operand& operand : pass.operands) {
      const State& state = *operand.state;
      buffers_.push_back(scratch.take(state.resident() ? 0 : plan.page_rows, state.shape().row_bytes()).data);
      const std::size_t room = operand.mode == Pass::Mode::kWrite ? 0 : state.room_bytes(state.shape().slices);
      rooms_.push_back(scratch.take(1, room).data);
      reads_store_ |= room > 0;
    }
    if (!pass.gather || place == SumsIn::kWindow) return;
    if (place == SumsIn::kWorker) {
      const std::size_t least = StripeBatch::bytes(*pass.gather, plan.widest_stripe);
      const std::size_t share = plan.scratch_bytes / plan.workers / 64 * 64;
      batch_room_ = scratch.take(
          1, std::clamp(share - std::min(share, scratch.used() + 64), least, std::max(least, kBatchBytes)));
      return;
    }
    const Shape& shape = pass.gather->x->shape();
    rows_ = scratch.take(plan.page_rows, gives_row(pass.gather->kind) ? shape.row_bytes() : 0);
    numbers_ = scratch.take(plan.page_rows, gives_number(pass.gather->kind) ? shape.one_per_slice().row_bytes() : 0);
  }

  std::span<char> batch_room() const { return {batch_room_.data, batch_room_.stride}; }
  bool reads_store() const { return reads_store_; }

  // Asks the disk for the operands' next page.
  void announce(const Page& page) {
    if (!reads_store_ || std::exchange(announced_, page.first) == page.first) return;
    for (std::size_t i = 0; i < coming_.size(); ++i) {
      const auto& [state, mode] = pass_.operands[i];
      coming_[i] = {};
      if (mode != Pass::Mode::kWrite) coming_[i] = state->announce(page, 0, state->shape().slices, rooms_[i]);
    }
  }

  // Those of the stripe that it applies next, unless they are stored.
  void take_sums(Strided rows, Strided numbers) {
    rows_ = rows;
    numbers_ = numbers;
  }

  // `following` is the stripe that this worker will do next, if that is known.
  void apply(std::size_t worker, std::size_t stripe, std::optional<std::size_t> following,
             std::vector<State::Revision>& revisions, double* totals) {
    const Node stripe_first = executor_.paging_.layout.stripes[stripe].first;
    executor_.paging_.for_each_page(stripe, [&](const Page& page) {
      executor_.grace_.check();
      for (std::size_t i = 0; i < pages_.size(); ++i) {
        const auto& [state, mode] = pass_.operands[i];
        pages_[i] =
            mode == Pass::Mode::kWrite ? state->room(page, buffers_[i]) : state->read(page, buffers_[i], coming_[i]);
      }
      if (const std::optional<Page> next = executor_.paging_.after(page); next && next->stripe == stripe) {
        announce(*next);
      } else if (following) {
        announce(executor_.paging_.first_of(*following));
      }
      const std::size_t offset = stored_ != nullptr ? 0 : page.first - stripe_first;
      if (stored_ != nullptr && rows_.stride > 0) stored_->rows.read(page, rows_.data);
      if (stored_ != nullptr && numbers_.stride > 0) stored_->numbers.read(page, numbers_.data);
      const Part& part = executor_.team_.part();
      pass_.apply({part.first + page.first * part.step, part.step, page.rows, pages_, rows_.from(offset).data,
                   numbers_.from(offset).data, totals});
      auto revision = revisions.begin();
      for (std::size_t i = 0; i < pages_.size(); ++i) {
        if (pass_.operands[i].mode != Pass::Mode::kRead) (revision++)->write(worker, page, pages_[i]);
      }
    });
  }

 private:
  const Executor& executor_;
  const Pass& pass_;
  const StoredSums* stored_;
  std::vector<char*> buffers_;
  std::vector<char*> pages_;
  std::vector<char*> rooms_;
  std::vector<TableScan::Extent> coming_;
  std::optional<Node> announced_;  // the first node of that page
  bool reads_store_ = false;
  Strided batch_room_;
  Strided rows_;
  Strided numbers_;
};

Executor::Executor(Team& team, const Paging& paging, const Plan& plan, BlockCache& blocks, Grace& grace,
                   const Context& context)
    : team_(team),
      halo_(team.make_halo(plan.halo_resident)),
      paging_(paging),
      plan_(plan),
      blocks_(blocks),
      grace_(grace),
      context_(context),
      stripes_(paging.layout.stripes.size()),
      scratch_(plan.scratch_bytes),
      pairs_(team.part(), plan.pair_bytes, context) {
  std::iota(stripes_.begin(), stripes_.end(), 0);
}

KernelView Executor::find_operands(const GatherStep& step) {
  const Shape& shape = step.x->shape();
  const bool paired = pairs_.suits(step);
  KernelView view{.own_x = step.x->slice(0), .width = shape.slice_width};
  if (step.s != nullptr) view.own_s = step.s->slice(0);
  if (paired) {
    pairs_.copy_own(step);
    const Band own = pairs_.band(step, {});
    view.own_x = {own.x, 2 * shape.real_bytes};
    view.own_s = {own.s, 2 * shape.real_bytes};
  }
  bands_.clear();
  for (const BandPlace& place : team_.part().bands) {
    if (place.in_halo) {
      bands_.push_back(paired ? pairs_.band(step, place) : halo_->band(place));
    } else {
      bands_.push_back({view.own_x.from(place.first).data, view.own_s.from(place.first).data});
    }
  }
  view.bands = bands_;
  view.x_stride = view.own_x.stride;
  return view;
}

std::vector<double> Executor::run(const Pass& pass) {
  if (!pass.gather) return apply(pass, SumsIn::kWorker);
  const GatherStep& step = *pass.gather;
  if (halo_ != nullptr) halo_->request(step);
  const bool resident = plan_.halo_resident && step.x->resident() && (step.s == nullptr || step.s->resident());
  const std::size_t sum_bytes = std::size_t{plan_.widest_stripe} * step.x->shape().row_bytes();
  if (resident && plan_.workers * sum_bytes <= plan_.scratch_bytes) return apply(pass, SumsIn::kWorker);
  if (halo_ != nullptr) halo_->wait();
  if (step.x->shape().slices == 1) return apply(pass, SumsIn::kWindow);
  StoredSums sums{State(paging_, step.x->shape(), false), State(paging_, step.x->shape().one_per_slice(), false)};
  store_sums(step, sums);
  return apply(pass, SumsIn::kStore, &sums);
}

std::vector<double> Executor::apply(const Pass& pass, SumsIn place, const StoredSums* stored) {
  const std::vector<Stripe>& stripes = paging_.layout.stripes;
  Carver measure;
  const Worker sample(*this, pass, place, stored, measure);
  scratch_.grow(plan_.workers * measure.used() + 1);

  std::vector<State::Revision> revisions;
  for (const auto& [state, mode] : pass.operands) {
    if (mode != Pass::Mode::kRead) revisions.emplace_back(*state, plan_.workers);
  }
  const std::size_t width = divide_up(pass.totals.size(), 8) * 8;  // stripes share no cache line
  const Buffer<double> by_stripe(stripes.size() * width);
  const bool gathering = pass.gather && place == SumsIn::kWorker;
  const KernelView operands = gathering ? find_operands(*pass.gather) : KernelView();
  const bool batched = gathering && gains_from_batches(blocks_.graph().info(), pass.gather->x->shape());
  const auto sweep_over = [&](std::span<const std::uint32_t> some, Halo* arriving, const Window* window = nullptr) {
    Sweep sweep{some};
    context_.parallel_for(std::min(plan_.workers, some.size()), [&](std::size_t index) {
      const FlushSubnormals flush;
      Carver scratch(scratch_.data() + index * measure.used());
      Worker worker(*this, pass, place, stored, scratch);
      const auto finish = [&](std::size_t stripe, std::optional<std::size_t> following) {
        worker.apply(index, stripe, following, revisions, by_stripe.data() + stripe * width);
        if (arriving != nullptr) arriving->advance();
      };
      if (gathering) {
        BlockFeed feed(blocks_, sweep, index);
        StripeBatch batch(*pass.gather, operands, blocks_, worker.batch_room(), grace_);
        while (const std::optional<std::size_t> first = feed.next_stripe()) {
          worker.announce(paging_.first_of(*first));  // that page arrives while the arcs are summed
          // Batches shrink towards the end, so that the threads finish together.
          const auto sums = batch.gather(feed, batched ? sweep.left() / (2 * plan_.workers) : 1);
          for (std::size_t i = 0; i < sums.size(); ++i) {
            worker.take_sums(sums[i].rows, sums[i].numbers);
            finish(sums[i].stripe, i + 1 < sums.size() ? std::optional(sums[i + 1].stripe) : std::nullopt);
          }
        }
        return;
      }
      std::optional<std::size_t> following;
      while (const std::optional<std::size_t> stripe = following ? following : sweep.take()) {
        worker.announce(paging_.first_of(*stripe));
        following = worker.reads_store() ? sweep.take() : std::nullopt;
        if (window != nullptr) {
          const std::size_t offset = stripes[*stripe].first - window->first;
          worker.take_sums(window->rows.from(offset), window->numbers.from(offset));
        }
        finish(*stripe, following);
      }
    });
  };
  if (place == SumsIn::kWindow) {
    gather_by_windows(pass.gather.value(), plan_.workers * measure.used(),
                      [&](const Window& window) { sweep_over(window.stripes, nullptr, &window); });
  } else if (gathering && halo_ != nullptr) {
    sweep_over(team_.part().interior, halo_);
    halo_->wait();
    if (pairs_.suits(*pass.gather)) pairs_.copy_halo(*pass.gather, *halo_);
    sweep_over(team_.part().boundary, nullptr);
  } else {
    sweep_over(stripes_, nullptr);
  }
  for (State::Revision& revision : revisions) revision.commit();
  return team_.add_up(pass.totals, by_stripe.data(), width);
}

}  // namespace tvgraph
