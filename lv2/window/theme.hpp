#pragma once

#include <cstdint>

#include "engine/parameters.hpp"

// The look that the window shares with the web remote: a warm black lid, ivory lettering, an amber pilot lamp.
namespace reedbar::lv2::window {

struct Colour {
  std::uint32_t rgb;
  double alpha = 1;

  constexpr Colour faded(double opacity) const { return {rgb, alpha * opacity}; }
};

/// From top to bottom.
struct Gradient {
  Colour top, bottom;
};

struct Font {
  double size;
  bool bold = false;
  double tracking_em = 0;
};

namespace theme {

inline constexpr Colour ground{0x121110}, panel{0x1d1b19}, panel_edge{0x2e2b27};
inline constexpr Colour well{0x0c0b0a}, well_edge{0x35312c}, track{0x3a3631}, unlit{0x2a2723}, grey{0x6b655c};
inline constexpr Colour ink{0xf1e8d6}, muted{0xa89f90};
inline constexpr Colour amber{0xf0a94b}, good{0x8fc98a}, fault{0xff7a6b};
inline constexpr Colour felt{0xa8392e}, lid_edge{0x3a342d};
inline constexpr Gradient lid{{0x2a2521}, {0x1c1917}};

inline constexpr Font title{13, true, 0.14}, tile_title{11, true, 0.04}, label{12}, value{13}, large_value{20};

constexpr Colour accent(Group group) {
  switch (group) {
    case Group::overdrive: return good;
    case Group::circuit:
    case Group::circuit_b:
    case Group::circuit_c: return {0x7db8e8};
    case Group::tube:
    case Group::cabinet: return {0xf08a5d};
    case Group::player: return {0xc9b8e8};
    default: return amber;
  }
}

}  // namespace theme
}  // namespace reedbar::lv2::window
