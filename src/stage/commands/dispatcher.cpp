#include "stage/commands/dispatcher.hpp"

#include <fmt/core.h>

#include "text/input_error.hpp"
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

}  // namespace

void Dispatcher::add(std::string_view leaf, ArgumentCount count, Handler handler) {
  entries_[message_at(leaf).address] = {count, std::move(handler)};
}

void Dispatcher::add_trigger(std::string_view leaf, Handler handler) {
  add(leaf, {0, 1}, [handler = std::move(handler)](const Request& request) {
    if (request.size() == 0 || request.number(0) != 0) handler(request);
  });
}

void Dispatcher::run(const Message& command, const std::shared_ptr<Peer>& peer) const {
  if (ignored(command.address)) return;
  try {
    entry_for(command).handler(Request(command, peer));
  } catch (const std::runtime_error& error) {
    peer->reply(refusal(command.address, error.what()));
  }
}

void Dispatcher::run(const Message& command) const { run(command, std::make_shared<DeafPeer>()); }

std::vector<std::string_view> Dispatcher::addresses() const {
  std::vector<std::string_view> known;
  known.reserve(entries_.size());
  for (const auto& [address, entry] : entries_) known.emplace_back(address);
  return known;
}

const Dispatcher::Entry& Dispatcher::entry_for(const Message& command) const {
  const auto found = entries_.find(command.address);
  if (found == entries_.end()) {
    // A phone's sensors stream to addresses of their own, which are not worth a search.
    constexpr std::size_t longest_misspelling = 48;
    const bool ours = command.address.starts_with("/reedbar") && command.address.size() <= longest_misspelling;
    throw text::InputError("unknown address" + (ours ? text::suggestion(command.address, addresses()) : ""));
  }
  const ArgumentCount count = found->second.count;
  if (const std::size_t given = command.arguments.size(); given < count.least || given > count.most) {
    throw text::InputError(fmt::format("it takes {}, not {}", in_words(count), given));
  }
  return found->second;
}

}  // namespace reedbar::stage
