#include "plugin/core/plot/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tvgraph::plot {
namespace {

constexpr double kLetter = 7;  // about as wide as a character is

double widest_tick(const Axis& axis) {
  std::size_t letters = 0;
  for (const double tick : axis.ticks) letters = std::max(letters, axis.spell(tick).size());
  return kLetter * static_cast<double>(letters);
}

}  // namespace

Axis Axis::linear(std::string title, double low, double high, std::size_t most_steps, bool whole) {
  if (const double size = std::max(std::abs(low), std::abs(high)); high - low <= 1e-9 * size || size < 1e-300) {
    high = size < 1e-300 ? 1 : high + size / 10;
    low -= size / 10;
  }
  const auto steps = static_cast<double>(most_steps);
  for (int exponent = static_cast<int>(std::floor(std::log10(high / steps - low / steps)));; ++exponent) {
    for (const double digit : {1, 2, 5}) {
      const double step = digit * std::pow(10.0, exponent);
      constexpr double kRounding = 1e-6;  // of a step
      const double first = std::floor(low / step + kRounding);
      const double count = std::max(std::ceil(high / step - kRounding) - first, 1.0);
      if (count > steps || (whole && step < 1)) continue;
      Axis axis{std::move(title)};
      for (int i = 0; i <= count; ++i) axis.ticks.push_back((first + i) * step);
      return axis;
    }
  }
}

Axis Axis::logarithmic(std::string title, double low, double high) {
  const int first = static_cast<int>(std::floor(std::log10(low)));
  const int last = std::max(static_cast<int>(std::ceil(std::log10(high))), first + 1);
  const int step = (last - first + 6) / 7;
  Axis axis{.title = std::move(title), .log = true};
  for (int power = last; power > first - step; power -= step) axis.ticks.push_back(std::pow(10.0, power));
  std::reverse(axis.ticks.begin(), axis.ticks.end());
  return axis;
}

double Axis::place(double value) const {
  if (!(value > ticks.front())) return 0;
  const auto scaled = [&](double v) { return log ? std::log(v) : v / 2; };
  return std::min((scaled(value) - scaled(ticks.front())) / (scaled(ticks.back()) - scaled(ticks.front())), 1.0);
}

std::string Axis::spell(double tick) const {
  const bool extreme = log ? ticks.front() < 0.5e-3 || ticks.back() > 2e6 : ticks.back() - ticks.front() > 1e8;
  if (!extreme || tick == 0) return show(tick, 12);
  return log ? fmt::format("1e{:.0f}", std::log10(tick)) : fmt::format("{:.6g}", tick);
}

Chart::Chart(Axis x, Axis y, double width, double height)
    : x_(std::move(x)),
      y_(std::move(y)),
      width_(width),
      height_(height),
      left_(std::max(widest_tick(y_) + 16, widest_tick(x_) / 2)),
      right_(width - std::max(14.0, widest_tick(x_) / 2 + 4)),
      bottom_(height - 44),
      legend_end_(kLetter * static_cast<double>(y_.title.size()) + 30) {}

void Chart::line(std::span<const double> x, std::span<const double> y, std::string_view style, std::string_view name) {
  if (x.size() == 1) return dots(x, y, 3, style, name);
  marks_ += fmt::format(R"(<polyline class="curve {}" points=")", style);
  for (std::size_t i = 0; i < x.size(); ++i) marks_ += fmt::format("{:.1f},{:.1f} ", across(x[i]), up(y[i]));
  marks_ += R"("/>)";
  add_to_legend(name, fmt::format(R"(<path class="curve {}" d="M-8 0H8"/>)", style));
}

void Chart::dots(std::span<const double> x, std::span<const double> y, double radius, std::string_view style,
                 std::string_view name) {
  marks_ += fmt::format(R"(<g class="{}">)", style);
  for (std::size_t i = 0; i < x.size(); ++i)
    marks_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}"/>)", across(x[i]), up(y[i]), radius);
  marks_ += "</g>";
  add_to_legend(name, fmt::format(R"(<circle class="{}" cx="4" r="4"/>)", style));
}

void Chart::mark(double x, double y, std::string_view style, std::string_view text) {
  dots(std::array{x}, std::array{y}, 4, style);
  marks_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="end">{}</text>)",
                        std::max(across(x) - 6, left_ + 24), std::min(up(y) + 15, bottom_ - 4), escape(text));
}

void Chart::bar(double from, double to, double height, std::string_view style, std::string_view tip) {
  if (height <= 0) return;
  const double tall = std::max(bottom_ - up(height), 1.0);  // few is not none
  marks_ +=
      fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{}</title></rect>)",
                  style, across(from) + 0.5, bottom_ - tall, across(to) - across(from) - 1, tall, escape(tip));
}

void Chart::add_to_legend(std::string_view name, std::string_view mark) {
  if (name.empty()) return;
  marks_ += fmt::format(R"svg(<g transform="translate({:.0f} 14)">{}<text x="14" y="4">{}</text></g>)svg",
                        legend_end_ + 8, mark, escape(name));
  legend_end_ += kLetter * static_cast<double>(name.size()) + 40;
}

Picture Chart::picture(std::string description) const {
  std::string body;
  const auto text = [&](double x, double y, std::string_view anchor, std::string_view words) {
    body += fmt::format(R"(<text class="faint" x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                        escape(words));
  };
  for (const double tick : y_.ticks) {
    body += fmt::format(R"(<path class="grid" d="M{:.1f} {:.1f}H{:.1f}"/>)", left_, up(tick), right_);
    text(left_ - 8, up(tick) + 4, "end", y_.spell(tick));
  }
  const double room = (right_ - left_) / static_cast<double>(x_.ticks.size() - 1);
  const auto every = static_cast<std::size_t>(std::ceil((widest_tick(x_) + 8) / room));
  for (std::size_t i = 0; i < x_.ticks.size(); ++i) {
    body += fmt::format(R"(<path class="grid" d="M{:.1f} {:.1f}v5"/>)", across(x_.ticks[i]), bottom_);
    if (i % every == 0) text(across(x_.ticks[i]), bottom_ + 19, "middle", x_.spell(x_.ticks[i]));
  }
  text(6, 18, "start", y_.title);
  text((left_ + right_) / 2, height_ - 7, "middle", x_.title);
  return {width_, height_, std::move(description), body + marks_};
}

}  // namespace tvgraph::plot
