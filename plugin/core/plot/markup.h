#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// What the report and the paper's figures share of HTML and SVG.
namespace tvgraph::plot {

// Colours are CSS classes that set `color`, so that they can follow the reader's light or dark scheme. "c0", "c1", ...
// are for classes, and "v0", "v1", ... rise from low values to high. There are also "other", "none" and "ink".
inline constexpr std::size_t kClassColours = 12;
inline constexpr std::size_t kValueColours = 9;

// The style of all that is drawn here.
std::string_view style_sheet();

// `text` as it must be written in an element or a quoted attribute to show as it is. Control characters become their
// pictures. Past `most` characters it is cut, with an ellipsis.
std::string escape(std::string_view text, std::size_t most = ~std::size_t{0});

// A number for people: "12,345", "0.0312", "1.5e-07".
std::string show(double value, int digits = 4);
// "81.4%"; never "0%" or "100%" for a share that is not quite that.
std::string percent(double share);

struct Picture {
  // For an HTML page that has the style sheet.
  std::string element() const;
  // A file of its own, with its style and background.
  std::string document() const;

  double width = 0;
  double height = 0;
  std::string description;  // plain text, for those who cannot see it
  std::string body;
};

}  // namespace tvgraph::plot
