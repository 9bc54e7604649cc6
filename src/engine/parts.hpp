#pragma once

#include <array>
#include <memory>

#include "engine/parameters.hpp"

namespace reedbar {

namespace dsp {
class Convolver;
}
namespace effects {
class Pedal;
}
namespace piano {
class VoicedReeds;
}
struct Tuning;

/// A patch's assets, made ready for one engine at its sample rate. Each is null where there is no such asset.
///
/// The audio thread copies and drops these pointers, but must never drop the last: see patch::Exchange.
struct Parts {
  std::array<std::shared_ptr<effects::Pedal>, slots.size()> pedals;
  std::shared_ptr<dsp::Convolver> cabinet;
  std::shared_ptr<const piano::VoicedReeds> voicing;
  std::shared_ptr<const Tuning> tuning;

  bool operator==(const Parts&) const = default;

  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& pedal : pedals) visit(pedal);
    visit(cabinet);
    visit(voicing);
    visit(tuning);
  }
};

}  // namespace reedbar
