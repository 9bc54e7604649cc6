#pragma once

#include "circuit/device_models.hpp"

namespace reedbar::circuit {

/// The model at that temperature, by SPICE's laws for saturation currents and gains.
DiodeModel warmed(DiodeModel model, double celsius);
BipolarModel warmed(BipolarModel model, double celsius);

/// That many of the device side by side.
DiodeModel enlarged(DiodeModel model, double area);
BipolarModel enlarged(BipolarModel model, double area);
JfetModel enlarged(JfetModel model, double area);

}  // namespace reedbar::circuit
