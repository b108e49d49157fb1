#include "plugin/core/report/html.h"

#include <fmt/format.h>

#include "plugin/core/plot/markup.h"

namespace tvgraph::report {
namespace {

constexpr std::string_view kStyle = R"(
body{margin:0 auto;padding:2rem 1.25rem 4rem;max-width:60rem;background:var(--paper);color:var(--ink);
font:15px/1.5 system-ui,sans-serif}
h1{font-size:1.6rem;margin:0 0 1rem;overflow-wrap:anywhere}
h2{font-size:1.15rem;margin:2.25rem 0 .75rem;padding-top:1rem;border-top:1px solid var(--rule)}
p{margin:.5rem 0}
code{font-size:.9em;background:var(--panel);padding:.1em .3em;border-radius:4px;overflow-wrap:anywhere}
bdi{white-space:pre-wrap;overflow-wrap:anywhere}
.caption,th,.tile span{color:var(--faint);font-size:.87rem;font-weight:400}
.notice{border-left:4px solid #ea7a14;background:var(--panel);padding:.5rem .9rem;margin:.75rem 0}
.tiles{display:flex;flex-wrap:wrap;gap:.6rem;margin:.75rem 0}
.tile{background:var(--panel);border-radius:6px;padding:.55rem .9rem;min-width:5.5rem}
.tile b{display:block;font-size:1.35rem;font-weight:600}
.columns{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(22rem,100%),1fr));gap:.5rem 2rem;align-items:start}
.plot{display:block;width:100%;height:auto}
.swatch{width:14px;height:14px;vertical-align:-2px;margin-right:.35rem;flex:none}
.legend{display:flex;flex-wrap:wrap;gap:.15rem 1.1rem;margin:.5rem 0}
.bar{display:block;width:10rem;height:.8rem}
.lead{font-size:1.1rem}
.lead b{font-size:2.2rem;font-weight:600;margin-right:.4rem}
.reasons{margin:0;padding-left:1rem;min-width:14rem}
.reasons bdi{display:inline;max-width:none}
@media(max-width:36rem){.bar{width:3.5rem}th,td{padding-right:.6rem}}
.scroll{overflow-x:auto}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{text-align:left;padding:.25rem 1.25rem .25rem 0;border-bottom:1px solid var(--rule)}
th bdi,td bdi{overflow-wrap:break-word;display:inline-block;max-width:22rem;vertical-align:top}
.number{text-align:right;white-space:nowrap}
.facts th{white-space:nowrap;vertical-align:baseline}
.facts td{vertical-align:baseline}
.facts th,.facts td{border:0;padding-block:.1rem}
.matrix td,.matrix th{padding:.2rem .5rem;border:0;text-align:right;font-size:.87rem}
.matrix td{border:1px solid var(--paper);min-width:1.4rem}
.matrix th{color:var(--ink);vertical-align:bottom}
.matrix .zero{color:var(--rule)}
.matrix.upright thead bdi{writing-mode:vertical-rl;transform:rotate(180deg);max-height:11rem;text-align:left}
section{break-inside:avoid}
)";

}  // namespace

std::string page(std::string_view title_text, std::string_view body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}{2}</style>
<h1>{0}</h1>
{3}</html>
)",
                     plot::escape(title_text), plot::style_sheet(), kStyle, body);
}

std::string section(std::string_view id, std::string_view heading, std::string_view body) {
  return fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, heading, body);
}

std::string paragraph(std::string_view body) { return fmt::format("<p>{}</p>\n", body); }
std::string caption(std::string_view body) { return fmt::format("<p class=\"caption\">{}</p>\n", body); }
std::string notice(std::string_view body) { return fmt::format("<p class=\"notice\">{}</p>\n", body); }

std::string tile(std::string_view figure, std::string_view meaning) {
  return fmt::format(R"(<div class="tile"><b>{}</b> <span>{}</span></div>)", figure, meaning);
}

std::string tiles(std::string_view body) { return fmt::format("<div class=\"tiles\">{}</div>\n", body); }
std::string columns(std::string_view body) { return fmt::format("<div class=\"columns\">{}</div>\n", body); }

std::string typed(std::string_view text) { return fmt::format("<bdi>{}</bdi>", plot::escape(text)); }

std::string bar(double share, std::string_view colour) {
  return fmt::format(R"(<svg class="bar" aria-hidden="true"><rect class="{}" width="{:.1f}%" height="100%"/></svg>)",
                     colour, std::max(100 * share, 0.6));
}

std::string swatch(std::string_view colour) {
  return fmt::format(
      R"(<svg class="swatch" viewBox="0 0 14 14" aria-hidden="true"><circle class="{}" cx="7" cy="7" r="6"/></svg>)",
      colour);
}

Table::Table(std::initializer_list<std::string_view> headings) : rows_("<tr>") {
  for (const std::string_view heading : headings) {
    kinds_ += heading.starts_with('#') ? '#' : ' ';
    rows_ += heading.starts_with('#') ? fmt::format(R"(<th class="number">{}</th>)", heading.substr(1))
                                      : fmt::format("<th>{}</th>", heading);
  }
  rows_ += "</tr>\n";
}

void Table::row(std::initializer_list<std::string_view> cells) {
  rows_ += "<tr>";
  std::size_t column = 0;
  for (const std::string_view cell : cells)
    rows_ += fmt::format("<td{}>{}</td>", kinds_.at(column++) == '#' ? R"( class="number")" : "", cell);
  rows_ += "</tr>\n";
}

std::string Table::markup() const { return fmt::format("<div class=\"scroll\"><table>{}</table></div>\n", rows_); }

}  // namespace tvgraph::report
