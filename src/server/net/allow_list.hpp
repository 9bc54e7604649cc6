#pragma once

#include <mutex>
#include <vector>

#include "server/net/ip_address.hpp"

namespace reedbar::server {

/// Who may talk to the server, by OSC or from a browser. This machine (127.0.0.1 and ::1) always may.
class AllowList {
 public:
  /// With `lan`, the subnets that this machine is directly attached to are allowed as well.
  AllowList(std::vector<Subnet> subnets, bool lan);

  /// Any thread.
  bool allows(const IpAddress& sender) const;

  /// Any thread. Looks at the interfaces again: Wi-Fi often comes up after the server.
  void refresh();

 private:
  std::vector<Subnet> listed_;
  bool lan_;
  mutable std::mutex mutex_;
  std::vector<Subnet> attached_;  // under mutex_
};

/// This machine's address and prefix on each network that is up, without tunnels.
std::vector<Subnet> attached_subnets();

}  // namespace reedbar::server
