#pragma once

#include <array>
#include <string_view>

namespace reedbar::piano {

namespace adjustment {
enum Index { tuning, level, bark, decay, damper, count };
}  // namespace adjustment

/// What a technician has done to one key. Zero is no change. Unlike a trim, it stays with its key in any tuning.
using KeySetting = std::array<double, adjustment::count>;

struct AdjustmentInfo {
  std::string_view name;
  std::string_view unit;
  double lowest;
  double highest;
};

/// Bark is the swing, decay the time that the reed rings, and damper the felt's grip: at −100 % there is none.
inline constexpr std::array<AdjustmentInfo, adjustment::count> adjustment_table = {{
    {"tuning", "cents", -50, 50},
    {"level", "dB", -12, 12},
    {"bark", "dB", -6, 6},
    {"decay", "%", -75, 100},
    {"damper", "%", -100, 200},
}};

}  // namespace reedbar::piano
