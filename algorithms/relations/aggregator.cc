#include "algorithms/relations/aggregator.h"

#include <atomic>
#include <deque>

#include "algorithms/relations/walk_statistics.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph {
namespace {

using Columns = std::vector<const Aggregate*>;

constexpr float kNaN = std::numeric_limits<float>::quiet_NaN();
constexpr std::uint64_t kPollEvery = 1 << 14;
constexpr std::size_t kLeastLane = 12 * kMiB;

// A request is a question and the place of the one that it serves, in 128 bits: the node, the time, the hidden part in
// 3, and the place in 29. A step leads to 64 questions at most, so this many at once leave room for two steps.
constexpr std::uint64_t kMostQuestions = 1 << 22;
constexpr unsigned kPlaceBits = 29;
constexpr std::uint32_t kPlaceMask = (1U << kPlaceBits) - 1;
constexpr std::uint32_t kNextAnswer = 1U << 31;  // marks the first place that a further answer serves

Wide request_for(Node node, const Question& asker, std::uint32_t place) {
  const std::uint64_t time = time_key(asker.time);
  return {.low = time << 32 | asker.hidden << kPlaceBits | place, .high = std::uint64_t{node} << 32 | time >> 32};
}

Question question_of(const Wide& request) {
  return {static_cast<Node>(request.high >> 32), static_cast<std::uint32_t>(request.low) >> kPlaceBits,
          time_of_key(request.high << 32 | request.low >> 32)};
}

void copy(const Spill& from, Spill& to) {
  SpillReader reader(from);
  for (std::uint64_t left = from.size(); left > 0;) {
    const std::string_view part = reader.take(std::min<std::uint64_t>(left, SpillReader::kDefaultBuffer));
    to.append(part.data(), part.size());
    left -= part.size();
  }
}

// The aggregates of some questions, from one depth of their paths on.
class Level {
 public:
  Level(const Aggregator& aggregator, const QuestionRange& questions, std::size_t depth, std::size_t memory)
      : aggregator_(aggregator), context_(aggregator.context), questions_(questions), depth_(depth), memory_(memory) {}

  void answer(const Columns& columns, Spill& out) {
    std::vector<Group> groups = group(columns);
    if (groups.size() == 1) return answer(groups[0].columns, out, memory_);
    const std::size_t lanes = std::clamp<std::size_t>(memory_ / kLeastLane, 1, depth_ == 0 ? context_.threads() : 1);
    Spill parts(context_.temp_dir());
    std::mutex mutex;
    std::atomic<std::size_t> next = 0;
    const auto work = [&](std::size_t /*lane*/) {
      for (std::size_t g = next++; g < groups.size(); g = next++) {
        Spill own(context_.temp_dir());
        answer(groups[g].columns, own, memory_ / lanes);
        const std::lock_guard lock(mutex);
        groups[g].begin = parts.size();
        copy(own, parts);
      }
    };
    lanes > 1 ? context_.parallel_for(lanes, work) : work(0);
    interleave(groups, parts, columns.size(), out);
  }

 private:
  // Those that one scan serves.
  struct Group {
    Columns columns;
    std::vector<std::size_t> places;
    std::uint64_t begin = 0;
  };

  std::vector<Group> group(const Columns& columns) const {
    std::map<std::tuple<bool, bool, std::string_view, std::string_view, std::string_view>, Group> by_scan;
    for (std::size_t place = 0; place < columns.size(); ++place) {
      const Aggregate& each = *columns[place];
      const Step* step = depth_ < each.path.size() ? &each.path[depth_] : nullptr;
      // Steps take longest, so they start first.
      Group& group = step != nullptr ? by_scan[{false, false, step->relation, step->from, step->to}]
                                     : by_scan[{true, each.own_labels, each.relation, each.end, ""}];
      group.columns.push_back(&each);
      group.places.push_back(place);
    }
    std::vector<Group> groups;
    groups.reserve(by_scan.size());
    for (auto& [scan, each] : by_scan) groups.push_back(std::move(each));
    return groups;
  }

  void interleave(const std::vector<Group>& groups, const Spill& parts, std::size_t width, Spill& out) const {
    const std::uint64_t at_once = std::max<std::size_t>(kMiB / sizeof(float) / width, 1);
    std::vector<float> rows;
    std::vector<float> part;
    for (std::uint64_t first = 0; first < questions_.count; first += at_once) {
      aggregator_.poll();
      const std::size_t count = std::min(at_once, questions_.count - first);
      rows.resize(count * width);
      for (const Group& group : groups) {
        const std::size_t columns = group.places.size();
        part.resize(count * columns);
        parts.read(group.begin + first * columns * sizeof(float), part.data(), part.size() * sizeof(float));
        for (std::size_t i = 0; i < count; ++i) {
          for (std::size_t j = 0; j < columns; ++j) rows[i * width + group.places[j]] = part[i * columns + j];
        }
      }
      out.append(rows.data(), rows.size() * sizeof(float));
    }
  }

  void answer(const Columns& columns, Spill& out, std::size_t memory) const {
    if (depth_ == columns[0]->path.size())
      return sum_up_walk(aggregator_, columns, questions_, depth_ > 0, memory, out);
    Spill further(context_.temp_dir());
    Spill places(context_.temp_dir());
    ask_further(columns[0]->path[depth_], memory, further, places);
    Spill answers(context_.temp_dir());
    Level(aggregator_, {further, 0, further.size() / sizeof(Question)}, depth_ + 1, memory).answer(columns, answers);
    reduce(columns, places, answers, memory, out);
  }

  // `further` gets the distinct questions that the step leads to, and `places` those of ours that each serves.
  void ask_further(const Step& step, std::size_t memory, Spill& further, Spill& places) const {
    const std::optional<Walk> walk = aggregator_.view.find(step.relation, step.from);
    const std::optional<std::size_t> to = walk ? aggregator_.view.find_end(walk->relation, step.to) : std::nullopt;
    if (!walk || !to || *to == walk->end) return;
    const std::size_t most = Aggregator::most_followed(aggregator_.view.relations().all[walk->relation]);
    const std::unique_ptr<EventCursor> events = aggregator_.view.open(*walk);
    NumberSorter<Wide> requests(context_, memory / 4 * 3);
    std::vector<Node> latest(most);  // a ring
    std::uint64_t seen = 0;
    Event event;
    bool waiting = false;
    Node node = kNoNode;
    SpillReader reader = questions_.reader();
    for (std::uint32_t place = 0; place < questions_.count; ++place) {
      if (place % kPollEvery == 0) aggregator_.poll();
      const auto question = reader.get<Question>();
      if (question.node != node) {
        events->seek(node = question.node);
        waiting = events->next(event);
        seen = 0;
      }
      for (; waiting && event.time <= question.time; waiting = events->next(event)) {
        if (const Node other = event.node_at(*to); other != kNoNode) latest[seen++ % most] = other;
      }
      for (const Node other : std::span(latest).first(std::min<std::uint64_t>(seen, most)))
        requests.add(request_for(other, question, place));
    }
    std::optional<Wide> last;
    requests.drain([&](std::span<const Wide> batch) {
      aggregator_.poll();
      for (const Wide& request : batch) {
        const bool fresh = !last || last->high != request.high || last->low >> kPlaceBits != request.low >> kPlaceBits;
        if (fresh) further.put(question_of(request));
        places.put((static_cast<std::uint32_t>(request.low) & kPlaceMask) | (fresh ? kNextAnswer : 0));
        last = request;
      }
    });
  }

  // Takes as many of our questions at a time as there is room for.
  void reduce(const Columns& columns, const Spill& places, const Spill& answers, std::size_t memory, Spill& out) const {
    const std::size_t width = columns.size();
    std::vector<std::size_t> greatest;
    for (std::size_t j = 0; j < width; ++j) {
      if (columns[j]->path[depth_].reduce == Statistic::kGreatest) greatest.push_back(j);
    }
    // For each question: the sums, how many values each has, and the greatest of some.
    const std::size_t stride = 2 * width + greatest.size();
    const std::uint64_t at_once = std::max<std::size_t>(memory / 4 * 3 / (stride * sizeof(float)), 1);
    std::vector<float> values(2 * width);
    for (std::uint64_t first = 0; first < questions_.count; first += at_once) {
      const std::size_t count = std::min(at_once, questions_.count - first);
      const Buffer<float> totals(count * stride);
      SpillReader answer_reader(answers);
      const char* answer = nullptr;
      bool decoded = false;
      std::uint64_t done = 0;
      for (SpillReader reader(places); !reader.done();) {
        if (++done % kPollEvery == 0) aggregator_.poll();
        const auto place = reader.get<std::uint32_t>();
        if ((place & kNextAnswer) != 0)
          std::tie(answer, decoded) = std::pair(answer_reader.take(width * sizeof(float)).data(), false);
        if ((place & kPlaceMask) - first >= count) continue;
        for (std::size_t j = 0; !decoded && j < width; ++j) {
          const auto value = load<float>(answer, j);
          values[j] = std::isnan(value) ? 0 : value;
          values[width + j] = std::isnan(value) ? 0 : 1;
        }
        decoded = true;
        float* const total = &totals[((place & kPlaceMask) - first) * stride];
        for (std::size_t g = 0; g < greatest.size(); ++g) {
          const std::size_t j = greatest[g];
          if (values[width + j] > 0 && (total[width + j] == 0 || values[j] > total[2 * width + g]))
            total[2 * width + g] = values[j];
        }
        for (std::size_t j = 0; j < 2 * width; ++j) total[j] += values[j];
      }
      for (std::size_t i = 0; i < count; ++i) {
        const float* const total = &totals[i * stride];
        for (std::size_t j = 0; j < width; ++j) values[j] = total[width + j] > 0 ? total[j] / total[width + j] : kNaN;
        for (std::size_t g = 0; g < greatest.size(); ++g) {
          if (total[width + greatest[g]] > 0) values[greatest[g]] = total[2 * width + g];
        }
        out.append(values.data(), width * sizeof(float));
      }
    }
  }

  const Aggregator& aggregator_;
  const Context& context_;
  QuestionRange questions_;
  std::size_t depth_;
  std::size_t memory_;
};

}  // namespace

void Aggregator::answer(std::span<const Aggregate> aggregates, const Spill& questions, Spill& out) const {
  Columns columns;
  for (const Aggregate& each : aggregates) columns.push_back(&each);
  const std::uint64_t count = columns.empty() ? 0 : questions.size() / sizeof(Question);
  for (std::uint64_t first = 0; first < count; first += kMostQuestions)
    Level(*this, {questions, first, std::min(kMostQuestions, count - first)}, 0, memory).answer(columns, out);
}

std::vector<std::string> Aggregator::missing(std::span<const Aggregate> aggregates) const {
  std::set<std::string> names;
  const auto lacks = [&](const std::string& relation, const std::string& end) {
    if (view.find(relation, end)) return false;
    names.insert(view.relations().find(relation) ? relation + " as " + end : relation);
    return true;
  };
  for (const Aggregate& each : aggregates) {
    for (const Step& step : each.path) lacks(step.relation, step.from);
    if (each.own_labels || each.statistic == Statistic::kTime || lacks(each.relation, each.end) || each.column.empty())
      continue;
    const FeatureSchema& schema = view.columns_of(view.relations().find(each.relation).value());
    if (std::ranges::count(schema.columns, each.column, &FeatureColumn::name) == 0 && !schema.find_number(each.column))
      names.insert(each.relation + (each.relation.empty() ? "" : ".") + each.column);
  }
  return {names.begin(), names.end()};
}

}  // namespace tvgraph
