#include "plugin/ports.hpp"

namespace reedbar::lv2 {

Ports::Ports(const PluginInfo& plugin) : fixed_ports_(plugin.fixed_ports), rows_(plugin.parameters()) {
  for (const Parameter& row : rows_) knobs_.push_back({&row.default_value, &row});
}

void Ports::connect(std::uint32_t index, void* buffer) noexcept {
  auto* const floats = static_cast<float*>(buffer);
  if (index >= fixed_ports_.size()) {
    if (index - fixed_ports_.size() >= knobs_.size()) return;
    Knob& knob = knobs_[index - fixed_ports_.size()];
    knob.port = floats != nullptr ? floats : &knob.row->default_value;
    return;
  }
  switch (fixed_ports_[index]) {
    case Port::control: control = static_cast<const LV2_Atom_Sequence*>(buffer); break;
    case Port::notify: notify = static_cast<LV2_Atom_Sequence*>(buffer); break;
    case Port::in: audio.in = floats; break;
    case Port::out:
    case Port::out_l: audio.left = floats; break;
    case Port::out_r: audio.right = floats; break;
    case Port::latency: latency = floats; break;
    case Port::peak: peak = floats; break;
  }
}

}  // namespace reedbar::lv2
