#pragma once

#include <filesystem>
#include <future>
#include <string>
#include <string_view>
#include <vector>

#include "server/osc/osc_server.hpp"

namespace reedbar::server {

std::string format_subscriptions(const std::vector<Subscription>& subscriptions);

/// Throws text::InputError with line and cause.
std::vector<Subscription> parse_subscriptions(std::string_view bytes, const std::string& file);

/// Keeps OSC's subscribers in subscribers.toml, so that their feedback resumes after a restart. It never throws.
/// Control thread only.
class SubscriberStore {
 public:
  explicit SubscriberStore(const std::filesystem::path& state_folder);
  ~SubscriberStore();
  SubscriberStore(const SubscriberStore&) = delete;
  SubscriberStore& operator=(const SubscriberStore&) = delete;

  /// Subscribes each of the last run's as soon as its host is allowed, and writes changes in the background.
  void keep_up(OscServer& osc, const PeerQueues::Dispatch& dispatch);

 private:
  std::filesystem::path file_;
  std::vector<Subscription> waiting_, wanted_, written_;
  std::future<void> writing_;
  Interval interval_{std::chrono::seconds(1)};
};

}  // namespace reedbar::server
