#include "plugin/ports.hpp"

#include <algorithm>

namespace reedbar::lv2 {

Ports::Ports(const PluginInfo& plugin) : by_index_(plugin.ports()) {
  for (const auto& port : by_index_) {
    if (const auto* row = std::get_if<Parameter>(&port)) knobs_.push_back({row});
  }
}

void Ports::connect(std::uint32_t index, void* buffer) noexcept {
  if (index >= by_index_.size()) return;
  auto* const floats = static_cast<float*>(buffer);
  if (const auto* row = std::get_if<Parameter>(&by_index_[index])) {
    std::ranges::find(knobs_, row, &Knob::row)->port = floats;
    return;
  }
  switch (*std::get_if<Port>(&by_index_[index])) {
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

float Ports::value_now(Param param) const noexcept {
  const Knob& knob = *std::ranges::find_if(knobs_, [param](const Knob& each) { return each.row->param == param; });
  return knob.row->clamped(knob.value());
}

void Ports::write_sound(const ParameterValues& sound) noexcept {
  for (const Knob& knob : knobs_) {
    if (knob.port != nullptr && knob.row->in_presets()) *knob.port = sound[knob.row->param];
  }
}

}  // namespace reedbar::lv2
