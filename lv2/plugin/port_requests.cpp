#include "plugin/port_requests.hpp"

#include <cstddef>
#include <variant>

namespace reedbar::lv2 {

PortRequests::PortRequests(const PluginInfo& plugin, const LV2_URID_Map& map, const Protocol& protocol,
                           Features features)
    : feature_(feature<PortRequestFeature>(features, port_request_uri)),
      state_changed_(protocol.state_changed()),
      finalize_{.object = {{sizeof(Finalize) - sizeof(LV2_Atom), urid(map, LV2_ATOM__Object)},
                           {0, urid(map, ardour::finalize_uri)}},
                .port_key = {urid(map, ardour::port_uri), 0, {sizeof(std::int32_t), urid(map, LV2_ATOM__Int)}},
                .value_key = {urid(map, ardour::value_uri), 0, {sizeof(float), urid(map, LV2_ATOM__Float)}}} {
  const auto ports = plugin.ports();
  for (std::uint32_t index = 0; index < ports.size(); ++index) {
    if (const auto* row = std::get_if<Parameter>(&ports[index])) port_of_[static_cast<std::size_t>(row->param)] = index;
  }
}

void PortRequests::send(Controls& controls, EventWriter& notify) noexcept {
  const ParamSet moved = controls.take_moved();
  unsent_ |= moved;
  needs_saving_ = needs_saving_ || moved.any();
  if (!needs_saving_) return;
  for (std::size_t i = 0; i < parameter_count; ++i) {
    finalize_.port = static_cast<std::int32_t>(port_of_[i]);
    finalize_.value = controls[static_cast<Param>(i)];
    if (moved[i] && feature_ != nullptr) feature_->request(feature_->host, port_of_[i], finalize_.value);
    if (unsent_[i] && notify.write({reinterpret_cast<const std::uint8_t*>(&finalize_), sizeof finalize_})) {
      unsent_.reset(i);
    }
  }
  needs_saving_ = unsent_.any() || !notify.write(state_changed_);
}

}  // namespace reedbar::lv2
