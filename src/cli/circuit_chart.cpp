#include "cli/circuit_chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "text/words.hpp"

namespace reedbar::cli {
namespace {

// In pixels.
constexpr int plot_width = 470;
constexpr int plot_height = 270;
constexpr int cell_width = 570;
constexpr int cell_height = 370;
constexpr int heading_height = 70;

constexpr std::array colours{"#0072b2", "#e69f00", "#c0392b"};  // Distinct to colour-blind readers too.

// XML allows neither control characters, nor broken UTF-8, nor U+FFFE and U+FFFF, even as references.
std::string escaped(std::string_view text) {
  std::string out;
  for (const char c : text::printable(text)) {
    out += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string(1, c);
    if (out.ends_with("\xEF\xBF\xBE") || out.ends_with("\xEF\xBF\xBF")) out.back() = '\xBD';  // U+FFFD
  }
  return out;
}

std::string label(double x, double y, std::string_view attributes, std::string_view text) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", x, y, attributes, escaped(text));
}

// 0 at the low end and 1 at the high end, and never outside.
double share(const Axis& axis, double value) {
  const double along = axis.logarithmic ? std::log(value / axis.low) / std::log(axis.high / axis.low)
                                        : (value - axis.low) / (axis.high - axis.low);
  return std::isnan(along) ? 0 : std::clamp(along, 0.0, 1.0);
}

double across(const Chart& chart, double x) { return plot_width * share(chart.x, x); }
double down(const Chart& chart, double y) { return plot_height * (1 - share(chart.y, y)); }

// Round values: 1, 2 or 5 times a power of ten.
std::vector<double> ticks(const Axis& axis) {
  constexpr int most = 10;
  std::vector<double> values;
  const double smallest = axis.logarithmic ? axis.low : (axis.high - axis.low) / most;
  for (double decade = std::pow(10, std::floor(std::log10(smallest))); values.size() <= most; decade *= 10) {
    for (const double round : {decade, 2 * decade, 5 * decade}) {
      if (round < smallest * 0.999) continue;
      if (axis.logarithmic && round > axis.high) return values;
      if (axis.logarithmic) {
        values.push_back(round);
        continue;
      }
      const double first = std::ceil(axis.low / round);
      for (int i = 0; i <= most && (first + i) * round <= axis.high; ++i) values.push_back((first + i) * round + 0.0);
      return values;
    }
  }
  return values;
}

std::string tick_text(double value) {
  return std::abs(value) >= 1000 ? fmt::format("{:.6g}k", value / 1000) : fmt::format("{:.6g}", value);
}

std::string draw_axes(const Chart& chart) {
  std::string svg;
  for (const double x : ticks(chart.x)) {
    svg += fmt::format("<path d='M{:.1f} 0v{}' stroke='#e4e1db'/>\n", across(chart, x), plot_height);
    svg += label(across(chart, x), plot_height + 17, "text-anchor='middle'", tick_text(x));
  }
  for (const double y : ticks(chart.y)) {
    svg += fmt::format("<path d='M0 {:.1f}h{}' stroke='#e4e1db'/>\n", down(chart, y), plot_width);
    svg += label(-7, down(chart, y) + 4, "text-anchor='end'", tick_text(y));
  }
  svg += fmt::format("<rect width='{}' height='{}' fill='none' stroke='#8a857c'/>\n", plot_width, plot_height);
  svg += label(0, -10, "font-size='14' font-weight='bold'", chart.title);
  svg += label(plot_width / 2.0, plot_height + 37, "text-anchor='middle'", chart.x.label);
  return svg + label(-plot_height / 2.0, -52, "text-anchor='middle' transform='rotate(-90)'", chart.y.label);
}

std::string draw_series(const Chart& chart, std::size_t index) {
  const Series& series = chart.series[index];
  const auto count = static_cast<double>(chart.series.size());
  const double bar_width = 0.75 * plot_width / (chart.x.high - chart.x.low) / count;
  const double bar_offset = (static_cast<double>(index) - (count - 1) / 2) * bar_width;
  std::string path;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double x = across(chart, series.x[i]);
    const double y = down(chart, series.y[i]);
    path += chart.bars ? fmt::format("M{:.1f} {}V{:.1f}", x + bar_offset, plot_height, y)
                       : fmt::format("{}{:.1f} {:.1f}", i == 0 ? 'M' : 'L', x, y);
  }
  const char* const colour = colours[index % colours.size()];
  return fmt::format("<path d='{}' fill='none' stroke='{}' stroke-width='{:.1f}' stroke-linejoin='round'/>\n", path,
                     colour, chart.bars ? bar_width : 1.8) +
         label(plot_width - 72 * (count - 1 - static_cast<double>(index)), -10,
               fmt::format("text-anchor='end' font-weight='bold' fill='{}'", colour), series.name);
}

}  // namespace

std::string draw_charts(const std::string& heading, const std::string& subheading, std::span<const Chart> charts) {
  const std::size_t height = heading_height + cell_height * ((charts.size() + 1) / 2);
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' font-family='sans-serif' "
      "font-size='12' fill='#2b2825'>\n<title>{2}</title>\n<rect width='{0}' height='{1}' fill='#fff'/>\n",
      2 * cell_width, height, escaped(heading));
  svg += label(24, 36, "font-size='22' font-weight='bold'", heading) + label(24, 58, "font-size='13'", subheading);
  for (std::size_t i = 0; i < charts.size(); ++i) {
    svg += fmt::format("<g transform='translate({} {})'>\n", 76 + cell_width * (i % 2),
                       heading_height + 40 + cell_height * (i / 2));
    svg += draw_axes(charts[i]);
    for (std::size_t series = 0; series < charts[i].series.size(); ++series) svg += draw_series(charts[i], series);
    svg += "</g>\n";
  }
  return svg + "</svg>\n";
}

}  // namespace reedbar::cli
