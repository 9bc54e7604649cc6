#pragma once

#include <span>
#include <string>
#include <vector>

// Line and bar charts as SVG.
namespace reedbar::cli {

struct Axis {
  std::string label;
  double low, high;
  bool logarithmic = false;
};

struct Series {
  std::string name;  // Empty for none in the legend.
  std::vector<double> x, y;
};

struct Chart {
  std::string title;
  Axis x, y;
  std::vector<Series> series;  // At most three.
  bool bars = false;           // At whole values of x.
};

/// A whole SVG document, with the charts two abreast.
std::string draw_charts(const std::string& heading, const std::string& subheading, std::span<const Chart> charts);

}  // namespace reedbar::cli
