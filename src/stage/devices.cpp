#include "stage/devices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "stage/commands/dispatcher.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"

namespace reedbar::stage {

std::string require_device_name(const std::string& name) {
  constexpr std::size_t max_bytes = 512;  // JACK's own limit is 321.
  if (!name.empty() && name.size() <= max_bytes && text::is_utf8(name)) return name;
  throw text::InputError(fmt::format("a device's name is 1 to {} bytes of UTF-8", max_bytes));
}

Message devices_message(const std::vector<Device>& connected) {
  Message message = message_at("/devices");
  for (const auto& [name, roles] : connected) {
    message.arguments.insert(message.arguments.end(),
                             {name, int{roles.notes}, int{roles.controllers}, int{roles.programs}});
  }
  return message;
}

DeviceLimits::DeviceLimits(Dispatcher& dispatcher) {
  dispatcher.add("/device/limit", {4, 4}, [this](const Request& request) {
    Device limit{require_device_name(request.text(0)),
                 {request.number(1) != 0, request.number(2) != 0, request.number(3) != 0}};
    std::erase_if(chosen_, [&](const Device& old) { return old.name == limit.name; });
    if (chosen_.size() == max_limits) chosen_.erase(chosen_.begin());
    chosen_.push_back(std::move(limit));
  });
}

void DeviceLimits::configure(std::vector<Device> limits) {
  configured_ = std::move(limits);
  std::ranges::sort(configured_, {}, [](const Device& limit) { return std::pair(limit.name.size(), limit.name); });
}

std::vector<Device> DeviceLimits::all() const {
  std::vector<Device> limits = configured_;
  limits.insert(limits.end(), chosen_.begin(), chosen_.end());
  return limits;
}

}  // namespace reedbar::stage
