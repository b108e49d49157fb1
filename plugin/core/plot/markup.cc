#include "plugin/core/plot/markup.h"

#include <fmt/format.h>

#include <cmath>

#include "storage/base/text.h"

namespace tvgraph::plot {

std::string_view style_sheet() {
  return R"(
:root{color-scheme:light dark;--paper:#fff;--ink:#1c2128;--faint:#59636e;--rule:#d8dee4;--panel:#f4f6f8}
.c0{color:#2a72c9}.c1{color:#ea7a14}.c2{color:#1f9d55}.c3{color:#d6336c}.c4{color:#8a5cd6}.c5{color:#12aec2}
.c6{color:#cfae00}.c7{color:#8c5a36}.c8{color:#f08fd0}.c9{color:#8fc740}.c10{color:#1e3a7b}.c11{color:#a31515}
.v0{color:#472a7a}.v1{color:#3f4a9a}.v2{color:#336ba5}.v3{color:#2689a0}.v4{color:#1fa38f}.v5{color:#45b96f}
.v6{color:#86c646}.v7{color:#c2c624}.v8{color:#f0b90f}
.other{color:#6e7781}.none{color:#b8c0c8}.ink{color:var(--ink)}
@media (prefers-color-scheme:dark){
:root{--paper:#12161c;--ink:#e6edf3;--faint:#9ba6b2;--rule:#323a45;--panel:#1b212a}
.c0{color:#4c93ea}.c2{color:#2fb86a}.c3{color:#f0548a}.c4{color:#a780f0}.c6{color:#e8d044}.c7{color:#b07a50}
.c10{color:#b9cdf7}.c11{color:#d93a2b}.v0{color:#7448c2}.v1{color:#5a63cc}.v2{color:#3f7fc4}.v8{color:#fde047}
.other{color:#98a2ad}.none{color:#505a66}}
svg{font:13px system-ui,sans-serif;fill:currentColor;color:var(--ink)}
svg text{fill:var(--ink);white-space:pre}
svg .faint{fill:var(--faint);font-size:12px}
svg .halo{paint-order:stroke;stroke:var(--paper);stroke-width:4px;stroke-linejoin:round}
svg .grid{stroke:var(--rule);fill:none}
svg .curve{stroke:currentColor;stroke-width:2;stroke-linejoin:round;fill:none}
svg .dashed{stroke-dasharray:5 4;stroke-width:1.5}
svg .edges{stroke:var(--faint);fill:none}
svg .seed{stroke:var(--ink)}
)";
}

std::string escape(std::string_view text, std::size_t most) {
  std::string markup;
  std::size_t characters = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if ((byte & 0xC0) != 0x80 && characters++ == most) return markup + "…";
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      markup += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;";
    } else if (byte < ' ') {
      markup += fmt::format("&#{};", 0x2400 + byte);
    } else {
      markup += c;
    }
  }
  return markup;
}

std::string show(double value, int digits) {
  const double size = std::abs(value);
  const bool whole = size == std::floor(size) || size >= std::pow(10, digits - 1);
  if (!whole || size >= 1e15) return fmt::format("{:.{}g}", value, digits);
  return (value < 0 ? "-" : "") + with_commas(static_cast<std::uint64_t>(std::round(size)));
}

std::string percent(double share) {
  if (share > 0 && share < 0.0005) return "under 0.1%";
  if (share < 1 && share >= 0.9995) return "over 99.9%";
  return fmt::format("{:.{}f}%", 100 * share, share == 0 || share == 1 ? 0 : 1);
}

std::string Picture::element() const {
  return fmt::format(R"(<svg class="plot" viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}">{}</svg>)", width,
                     height, escape(description), body);
}

std::string Picture::document() const {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
                     R"(viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}"><style>{3}</style>)"
                     R"svg(<rect width="100%" height="100%" style="fill:var(--paper)"/>{4}</svg>)svg"
                     "\n",
                     width, height, escape(description), style_sheet(), body);
}

}  // namespace tvgraph::plot
