#include "server/net/allow_list.hpp"

#include <ifaddrs.h>
#include <net/if.h>

#include <algorithm>
#include <bit>
#include <memory>

namespace reedbar::server {
namespace {

int prefix_bits(const IpAddress& netmask) {
  int host_bits = 0;
  for (std::size_t i = netmask.is_v4() ? 12 : 0; i < netmask.bytes.size(); ++i) {
    host_bits += 8 - std::popcount(netmask.bytes[i]);
  }
  return 128 - host_bits;
}

}  // namespace

AllowList::AllowList(std::vector<Subnet> subnets, bool lan) : listed_(std::move(subnets)), lan_(lan) {
  const char* const own_v4 = listed_.empty() ? "127.0.0.0/8" : "127.0.0.1";
  listed_.push_back(*Subnet::parse(own_v4));
  listed_.push_back(*Subnet::parse("::1"));
  refresh();
}

bool AllowList::allows(const IpAddress& sender) const {
  const auto holds_sender = [&](const Subnet& subnet) { return subnet.contains(sender); };
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(listed_, holds_sender) || std::ranges::any_of(attached_, holds_sender);
}

void AllowList::refresh() {
  if (lan_) {
    auto subnets = attached_subnets();
    const std::scoped_lock lock(mutex_);
    attached_ = std::move(subnets);
  }
}

std::vector<Subnet> attached_subnets() {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) return {};
  const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> owner(first, freeifaddrs);
  std::vector<Subnet> subnets;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    const auto address = IpAddress::from_socket(entry->ifa_addr);
    const auto netmask = IpAddress::from_socket(entry->ifa_netmask);
    const bool attached = (entry->ifa_flags & IFF_UP) != 0 && (entry->ifa_flags & IFF_POINTOPOINT) == 0;
    if (address && netmask && attached) subnets.push_back({*address, prefix_bits(*netmask)});
  }
  return subnets;
}

}  // namespace reedbar::server
