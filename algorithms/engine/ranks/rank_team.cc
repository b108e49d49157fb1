#include "algorithms/engine/ranks/rank_team.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "algorithms/engine/ranks/halo.h"
#include "algorithms/engine/ranks/share.h"
#include "storage/db/unsynced_files.h"
#include "storage/store/temporary_directory.h"

namespace tvgraph {
namespace {

// Walks a rank's state from its first row to its last, in steps that need not end with its pages.
class RowWalk {
 public:
  explicit RowWalk(const State& state)
      : state_(state), row_bytes_(state.shape().row_bytes()), buffer_(state.paging().page_rows * row_bytes_) {}

  void read(Strided out, Node count) {
    for (Node step = 0; count > 0; count -= step, out = out.from(step)) {
      if (done_ == page_.rows) rows_ = state_.read(turn_page(), buffer_.data());
      step = std::min(count, page_.rows - done_);
      copy_rows(rows_ + done_ * row_bytes_, row_bytes_, out, step, row_bytes_);
      done_ += step;
    }
  }

  void write(State::Revision& revision, Strided in, Node count) {
    for (Node step = 0; count > 0; count -= step, in = in.from(step)) {
      if (done_ == page_.rows) rows_ = state_.room(turn_page(), buffer_.data());
      step = std::min(count, page_.rows - done_);
      copy_rows(in.data, in.stride, {rows_ + done_ * row_bytes_, row_bytes_}, step, row_bytes_);
      done_ += step;
      if (done_ == page_.rows) revision.write(0, page_, rows_);
    }
  }

 private:
  const Page& turn_page() {
    done_ = 0;
    return page_ = state_.paging().after(page_.rows == 0 ? std::nullopt : std::optional(page_)).value();
  }

  const State& state_;
  std::size_t row_bytes_;
  Buffer<char> buffer_;
  Page page_;
  char* rows_ = nullptr;
  Node done_ = 0;
};

class RankTeam : public Team {
 public:
  RankTeam(Ranks& ranks, Database& database, const GraphInfo& graph, const Footprint& footprint, const Context& context)
      : Team(database, graph, footprint),
        ranks_(ranks),
        network_(ranks.network),
        ownership_(graph_.layout(), ranks.split, network_.ranks()),
        directory_(context.temp_dir()),
        scratch_(directory_.store_path(), Access::kCreate, {ranks.direct_reads, unsynced_files()}),
        share_(cut_share(graph_, ownership_, network_, scratch_, context)),
        own_graph_(scratch_, share_.graph),
        stripes_(network_.all_gather(own_graph_.layout().stripes.size())) {
    part_ = std::move(share_.part);
    part_.database = &scratch_;
    part_.graph = &own_graph_;
  }
  ~RankTeam() override { ranks_.bytes_read += scratch_.bytes_read(); }

  bool leads() const override { return network_.rank() == 0; }

  Halo* make_halo(bool resident) override {
    return &halo_.emplace(ranks_, share_.routes, part_.halo_nodes, resident, directory_.path());
  }

  std::string broadcast(std::string bytes) override { return network_.broadcast(bytes); }

  std::uint8_t any_of(std::uint8_t bits) override {
    for (const std::uint64_t others : network_.all_gather(bits)) bits |= static_cast<std::uint8_t>(others);
    return bits;
  }

  // Every rank gets every stripe's totals and adds them as one process would, a few columns at a time.
  std::vector<double> add_up(std::span<const Pass::Total> kinds, const double* by_stripe, std::size_t width) override {
    constexpr std::size_t kAtOnce = 64;
    std::vector<double> totals(kinds.size());
    for (std::size_t first = 0; first < kinds.size(); first += kAtOnce) {
      const auto some = kinds.subspan(first, std::min(kAtOnce, kinds.size() - first));
      std::string own;
      for (std::size_t i = 0; i < stripes_[network_.rank()]; ++i) {
        own.append(bytes_of(by_stripe + i * width + first, some.size()));
      }
      std::vector<std::size_t> sizes(stripes_.begin(), stripes_.end());
      for (std::size_t& size : sizes) size *= some.size() * sizeof(double);
      const std::string all = network_.all_gather(own, sizes);
      double stripe[kAtOnce];
      for (std::size_t at = 0; at < all.size();) {
        at += all.copy(reinterpret_cast<char*>(stripe), some.size() * sizeof(double), at);
        fold(some, stripe, totals.data() + first);
      }
    }
    return totals;
  }

  void fill(State& state, const Produce& produce) override {
    State::Revision revision(state, 1);
    RowWalk walk(state);
    for_each_page(state, [&](const Page& page, const Mover& mover) {
      produce(page, mover.cleared());
      walk.write(revision, mover.rows_of(network_.rank()), mover.count(network_.rank()));
    });
    revision.commit();
  }

  void scatter(State& state, const Produce& produce) override {
    State::Revision revision(state, 1);
    RowWalk walk(state);
    for_each_page(state, [&](const Page& page, const Mover& mover) {
      const unsigned self = network_.rank();
      if (leads()) {
        produce(page, mover.cleared());
        for (unsigned rank = 1; rank < network_.ranks(); ++rank) mover.send(rank, rank);
      } else {
        mover.receive(self, 0);
      }
      walk.write(revision, mover.rows_of(self), mover.count(self));
    });
    revision.commit();
    finish_sending();
  }

  void collect(const State& state, const Consume& consume) override {
    RowWalk walk(state);
    for_each_page(state, [&](const Page& page, const Mover& mover) {
      const unsigned self = network_.rank();
      walk.read(mover.rows_of(self), mover.count(self));
      if (!leads()) return mover.send(self, 0);
      for (unsigned rank = 1; rank < network_.ranks(); ++rank) mover.receive(rank, rank);
      consume(page, mover.rows.data);
    });
    finish_sending();
  }

 private:
  // A page of the whole graph, and the way for one owner's rows to leave or enter it.
  struct Mover {
    const RankTeam& team;
    const Page& page;
    Strided rows;
    Strided packed;

    char* cleared() const { return static_cast<char*>(std::memset(rows.data, 0, page.rows * rows.stride)); }
    Node count(unsigned owner) const { return team.ownership_.among(owner, page.first, page.rows).count; }
    Strided rows_of(unsigned owner) const {
      const Node first = team.ownership_.among(owner, page.first, page.rows).first;
      return {rows.from(first - page.first).data, rows.stride * team.ownership_.step()};
    }
    void send(unsigned owner, unsigned to) const {
      copy_rows(rows_of(owner).data, rows_of(owner).stride, packed, count(owner), rows.stride);
      team.network_.write(to, {packed.data, count(owner) * packed.stride});
    }
    void receive(unsigned owner, unsigned from) const {
      team.network_.read(from, {packed.data, count(owner) * packed.stride});
      copy_rows(packed.data, packed.stride, rows_of(owner), count(owner), rows.stride);
    }
  };

  template <class Visit>
  void for_each_page(const State& state, const Visit& visit) const {
    const std::size_t row_bytes = state.shape().row_bytes();
    const Buffer<char> rows(paging_.page_rows * row_bytes);
    const Buffer<char> packed(rows.size());
    paging_.for_each_page([&](const Page& page) {
      visit(page, Mover{*this, page, {rows.data(), row_bytes}, {packed.data(), row_bytes}});
    });
  }

  void finish_sending() {
    while (network_.unsent() > 0) network_.idle();
  }

  Ranks& ranks_;
  Network& network_;
  Ownership ownership_;
  TemporaryDirectory directory_;
  Database scratch_;
  Share share_;
  GraphReader own_graph_;
  std::vector<std::uint64_t> stripes_;  // how many each rank has
  std::optional<Halo> halo_;
};

}  // namespace

std::unique_ptr<Team> make_rank_team(Ranks& ranks, Database& database, const GraphInfo& graph,
                                     const Footprint& footprint, const Context& context) {
  return std::make_unique<RankTeam>(ranks, database, graph, footprint, context);
}

}  // namespace tvgraph
