#include "server/osc/subscriber_store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "files/disk.hpp"
#include "formats/toml_value.hpp"
#include "server/configuration.hpp"
#include "server/disk_host.hpp"
#include "server/log.hpp"
#include "text/decode.hpp"

namespace reedbar::server {
namespace {

void write_subscriptions(const std::filesystem::path& file, const std::vector<Subscription>& subscriptions) try {
  make_folder(file.parent_path());
  files::write_atomically(file, format_subscriptions(subscriptions));
} catch (const text::InputError& error) {
  log_warning(std::string("OSC's subscribers will not be remembered: ") + error.what());
}

// Many controllers subscribe again every few seconds, which changes the order and must not wear the card.
bool same_subscriptions(const std::vector<Subscription>& a, const std::vector<Subscription>& b) {
  return std::is_permutation(a.begin(), a.end(), b.begin(), b.end());
}

}  // namespace

std::string format_subscriptions(const std::vector<Subscription>& subscriptions) {
  std::string file = "# Written by reedbar serve, which sends OSC feedback to these when it starts.\nformat = 1\n";
  for (const auto& [destination, names_its_port] : subscriptions) {
    file += fmt::format("\n[[subscriber]]\nhost = \"{}\"\nport = {}\nzone = {}\nnames_its_port = {}\n",
                        destination.host.text(), destination.port, destination.zone, names_its_port);
  }
  return file;
}

std::vector<Subscription> parse_subscriptions(std::string_view bytes, const std::string& file) {
  const toml::table table = formats::parse_toml(bytes, file);
  std::vector<Subscription> subscriptions;
  if (!table.contains("subscriber")) return subscriptions;
  const formats::TomlValue root("", table);
  for (const formats::TomlValue& entry : root["subscriber"].list(OscServer::max_subscribers)) {
    const Endpoint destination{entry.placing_errors([&] { return require_address(entry["host"].text()); }),
                               static_cast<std::uint16_t>(entry["port"].whole(1, UINT16_MAX)),
                               static_cast<std::uint32_t>(entry["zone"].whole(0, INT32_MAX))};
    subscriptions.push_back({destination, entry["names_its_port"].boolean()});
  }
  return subscriptions;
}

SubscriberStore::SubscriberStore(const std::filesystem::path& state_folder) {
  if (state_folder.empty()) return;
  file_ = state_folder / "subscribers.toml";
  try {
    if (stamp_of(file_)) waiting_ = parse_subscriptions(files::read_bytes(file_, text::max_document_bytes), file_);
  } catch (const text::InputError& error) {
    log_warning(std::string(error.what()) + "; OSC controllers must subscribe again");
  }
  wanted_ = written_ = waiting_;
}

SubscriberStore::~SubscriberStore() {
  if (writing_.valid()) writing_.wait();
  if (!same_subscriptions(wanted_, written_)) write_subscriptions(file_, wanted_);
}

// Wi-Fi often comes up after the server, and until then its hosts are not allowed.
void SubscriberStore::keep_up(OscServer& osc, const PeerQueues::Dispatch& dispatch) {
  if (file_.empty()) return;
  std::erase_if(waiting_, [&](const Subscription& subscription) { return osc.resume(subscription, dispatch); });
  wanted_ = osc.subscriptions();
  waiting_.resize(std::min(waiting_.size(), OscServer::max_subscribers - wanted_.size()));
  wanted_.insert(wanted_.end(), waiting_.begin(), waiting_.end());
  if (same_subscriptions(wanted_, written_) || (writing_.valid() && !is_ready(writing_))) return;
  if (!interval_.due(Clock::now())) return;
  written_ = wanted_;
  writing_ = std::async(std::launch::async, write_subscriptions, file_, wanted_);
}

}  // namespace reedbar::server
