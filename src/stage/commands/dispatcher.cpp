#include "stage/commands/dispatcher.hpp"

#include <fmt/core.h>

#include "stage/commands/pattern.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

class DeafPeer final : public Peer {
 public:
  void reply(const Message& /*message*/) override {}
  void subscribe(std::optional<std::uint16_t> /*port*/, std::span<const Message> /*whole_state*/) override {}
  void unsubscribe(std::optional<std::uint16_t> /*port*/) override {}
};

// TouchOSC sends /z when a control is touched. To answer an error would start an exchange without end.
bool ignored(std::string_view address) { return address.ends_with("/z") || address == "/reedbar/error"; }

std::string in_words(Dispatcher::ArgumentCount count) {
  if (count.least != count.most) return fmt::format("{} to {} arguments", count.least, count.most);
  return fmt::format("{} argument{}", count.most, count.most == 1 ? "" : "s");
}

Dispatcher::Handler on_press(Dispatcher::Handler handler) {
  return [handler = std::move(handler)](const Request& request) {
    if (request.size() == 0 || request.number(0) != 0) handler(request);
  };
}

}  // namespace

void Dispatcher::add(std::string_view leaf, ArgumentCount count, Handler handler) {
  entries_[message_at(leaf).address] = {count, std::move(handler)};
}

void Dispatcher::add_trigger(std::string_view leaf, Handler handler) {
  add(leaf, {0, 1}, on_press(std::move(handler)));
}

void Dispatcher::add_numbered_trigger(std::string_view leaf, std::function<void(int)> handler) {
  numbered_[message_at(leaf).address + '/'] = std::move(handler);
}

void Dispatcher::run(const Message& command, const std::shared_ptr<Peer>& peer) const {
  if (ignored(command.address)) return;
  AddressPattern::is_pattern(command.address) ? run_matching(command, peer) : run_one(command, peer);
}

void Dispatcher::run(const Message& command) const { run(command, std::make_shared<DeafPeer>()); }

std::vector<std::string_view> Dispatcher::addresses() const {
  std::vector<std::string_view> known;
  known.reserve(entries_.size());
  for (const auto& [address, entry] : entries_) known.emplace_back(address);
  return known;
}

void Dispatcher::run_one(const Message& command, const std::shared_ptr<Peer>& peer) const try {
  const Entry entry = entry_at(command.address);
  if (const std::size_t given = command.arguments.size(); given < entry.count.least || given > entry.count.most) {
    throw text::InputError(fmt::format("it takes {}, not {}", in_words(entry.count), given));
  }
  entry.handler(Request(command, peer));
} catch (const std::runtime_error& error) {
  peer->reply(refusal(command.address, error.what()));
}

void Dispatcher::run_matching(const Message& command, const std::shared_ptr<Peer>& peer) const try {
  const AddressPattern pattern(command.address);
  bool matched = false;
  for (const auto& [address, entry] : entries_) {
    if (!pattern.matches(address)) continue;
    matched = true;
    run_one({address, command.arguments}, peer);
  }
  if (!matched) throw text::InputError("the pattern matches no address");
} catch (const text::InputError& error) {
  peer->reply(refusal(command.address, error.what()));
}

Dispatcher::Entry Dispatcher::entry_at(const std::string& address) const {
  if (const auto found = entries_.find(address); found != entries_.end()) return found->second;
  const std::size_t last_part = address.rfind('/') + 1;
  if (const auto found = numbered_.find(address.substr(0, last_part)); found != numbered_.end()) {
    const auto number = text::parse_integer(address.substr(last_part));
    if (!number || *number < 0 || *number > INT16_MAX) throw text::InputError("it must end in a number, from 0");
    return {{0, 1}, on_press([found, number](const Request&) { found->second(static_cast<int>(*number)); })};
  }
  // A phone's sensors stream to addresses of their own, which are not worth a search.
  constexpr std::size_t longest_misspelling = 48;
  const bool ours = address.starts_with("/reedbar") && address.size() <= longest_misspelling;
  throw text::InputError("unknown address" + (ours ? text::suggestion(address, addresses()) : ""));
}

}  // namespace reedbar::stage
