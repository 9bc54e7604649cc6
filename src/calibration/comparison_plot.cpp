#include "calibration/comparison_plot.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "calibration/note_model.hpp"
#include "text/key_name.hpp"

namespace reedbar::calibration {
namespace {

constexpr std::size_t columns = 4;
constexpr int panel_width = 240, panel_height = 150, margin = 40, heading_height = 56;
constexpr int plot_width = 215, plot_height = 104;
constexpr double lowest_hz = 25, highest_hz = 12000, top_db = 15;

// From Okabe and Ito's palette, which holds up for colour-blind readers.
constexpr std::array colours = {"#d55e00", "#0072b2", "#009e73"};

double x_of(double hz) { return plot_width * std::log(hz / lowest_hz) / std::log(highest_hz / lowest_hz); }
double y_of(double db) { return plot_height * (top_db - std::min(db, top_db)) / (top_db - floor_db); }

std::string axes(bool with_level_labels) {
  std::string svg = fmt::format(R"(<rect width="{}" height="{}" fill="#f6f6f6"/>)", plot_width, plot_height);
  for (const auto& [hz, label] : {std::pair{100, "100 Hz"}, {1000, "1 kHz"}}) {
    svg += fmt::format(R"(<path d="M{0:.0f} 0V{1}" stroke="#ddd"/><text x="{0:.0f}" y="{2}" class="x">{3}</text>)",
                       x_of(hz), plot_height, plot_height + 12, label);
  }
  for (const int db : {0, -20, -40}) {
    svg += fmt::format(R"(<path d="M0 {:.0f}H{}" stroke="#ddd"/>)", y_of(db), plot_width);
    if (with_level_labels) svg += fmt::format(R"(<text x="-3" y="{:.0f}" class="y">{} dB</text>)", y_of(db) + 3, db);
  }
  return svg;
}

std::string spectra(const Note& note, const Cells& model_db, std::size_t frame, const char* colour) {
  const Grid& grid = note.grid;
  std::string line, dots;
  for (std::size_t band = 0; band < grid.bands(); ++band) {
    const double x = x_of(grid.hz * std::sqrt(grid.first_harmonics[band] * (grid.first_harmonics[band + 1] - 1)));
    const std::size_t cell = frame * grid.bands() + band;
    line += fmt::format("{:.0f},{:.0f} ", x, y_of(model_db[cell]));
    if (note.levels_db[cell] > floor_db) dots += fmt::format("M{:.0f} {:.0f}h.01", x, y_of(note.levels_db[cell]));
  }
  return fmt::format(R"(<g stroke="{}"><polyline points="{}"/><path class="dots" d="{}"/></g>)", colour, line, dots);
}

std::string panel(const piano::Voicing& voicing, const Note& note, std::size_t index) {
  const Match match = best_match(voicing, Detail::trims, note);
  std::string svg = fmt::format(R"svg(<g transform="translate({} {})">{}<text y="-4">{} {}: {:.1f} dB</text>)svg",
                                margin + index % columns * panel_width, heading_height + index / columns * panel_height,
                                axes(index % columns == 0), text::key_name(note.key), note.layer.name, match.error_db);
  std::string times;
  const std::size_t last = note.grid.frames() - 1;
  for (std::size_t i = 0; const std::size_t frame : {std::size_t{0}, last * 3 / 5, last}) {
    if (i > 0 && last == 0) break;
    svg += spectra(note, match.levels_db, frame, colours[i]);
    times += fmt::format(R"(<tspan dx="5" fill="{}">{:.1f} s</tspan>)", colours[i++],
                         note.grid.starts_s[frame] + note.grid.frame_s / 2);
  }
  return svg + fmt::format("<text x=\"{}\" y=\"-4\" class=\"y\">{}</text></g>\n", plot_width, times);
}

}  // namespace

std::string comparison_plot(const piano::Voicing& voicing, std::span<const Note> notes) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="11">
<title>Recording against model</title>
<style>.x{{text-anchor:middle}}.y{{text-anchor:end}}.x,.y{{font-size:9px;fill:#555}}polyline{{fill:none}}.dots{{stroke-width:4;stroke-linecap:round}}</style>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{2}" y="24" font-size="14">Recording (dots) against model (lines): the level of each band of harmonics at up to three times, and the note's mean error</text>
)",
      margin + columns * panel_width, heading_height + (notes.size() + columns - 1) / columns * panel_height, margin);
  for (std::size_t i = 0; i < notes.size(); ++i) svg += panel(voicing, notes[i], i);
  return svg + "</svg>\n";
}

}  // namespace reedbar::calibration
