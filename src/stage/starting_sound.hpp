#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/assets.hpp"

namespace reedbar::stage {

/// What is laid over the remembered sound at start. Whatever is empty changes nothing.
struct StartingSound {
  std::string set_list;
  std::string preset;
  std::vector<std::pair<Param, float>> values;
  PerAsset<std::string> paths;  // These files play for this run only.
  std::optional<int> program_channel = {};

  /// Changes with each edit of the configuration that gave it. Empty for flags, which always apply.
  std::string edition = {};
};

}  // namespace reedbar::stage
