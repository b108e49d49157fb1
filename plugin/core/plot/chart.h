#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/core/plot/markup.h"

namespace tvgraph::plot {

// Runs from its first tick to its last, which are round numbers that enclose what was asked for.
struct Axis {
  // With at most `most_steps` steps, which are whole if `whole`.
  static Axis linear(std::string title, double low, double high, std::size_t most_steps = 6, bool whole = false);
  // `low` must be positive.
  static Axis logarithmic(std::string title, double low, double high);

  // From 0 to 1; a value beyond either end is put there.
  double place(double value) const;
  std::string spell(double tick) const;

  std::string title;
  std::vector<double> ticks;
  bool log = false;
};

// `style` is always a list of the style sheet's classes, and text is plain.
class Chart {
 public:
  Chart(Axis x, Axis y, double width = 460, double height = 270);

  // One with a name gets an entry in the legend.
  void line(std::span<const double> x, std::span<const double> y, std::string_view style, std::string_view name = {});
  void dots(std::span<const double> x, std::span<const double> y, double radius, std::string_view style,
            std::string_view name = {});
  // A dot, with a short text beside it.
  void mark(double x, double y, std::string_view style, std::string_view text);
  void bar(double from, double to, double height, std::string_view style, std::string_view tip);

  Picture picture(std::string description) const;

 private:
  double across(double x) const { return left_ + x_.place(x) * (right_ - left_); }
  double up(double y) const { return bottom_ - y_.place(y) * (bottom_ - kTop); }
  // `mark` is drawn about the origin.
  void add_to_legend(std::string_view name, std::string_view mark);

  static constexpr double kTop = 34;

  Axis x_;
  Axis y_;
  double width_;
  double height_;
  double left_;
  double right_;
  double bottom_;
  double legend_end_;
  std::string marks_;
};

}  // namespace tvgraph::plot
