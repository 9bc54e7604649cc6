#include "effects/tube/triodes_kernel.hpp"

namespace reedbar::effects::tube {

template <>
[[gnu::flatten]] void run_triodes<dsp::Isa::REEDBAR_ISA>(TriodeStage& first_stage, std::span<float> first_volts,
                                                         Driver& driver, std::span<float> driver_volts) noexcept {
  const double scale = 1 / first_stage.gain();
  for (std::size_t i = 0; i < first_volts.size() || i < driver_volts.size(); ++i) {
    if (i < first_volts.size()) first_volts[i] = static_cast<float>(scale * first_stage.step(first_volts[i]));
    if (i < driver_volts.size()) driver_volts[i] = static_cast<float>(driver.step(driver_volts[i]));
  }
}

}  // namespace reedbar::effects::tube
