#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/message.hpp"
#include "stage/commands/peer.hpp"

namespace reedbar::stage {

/// A message at "/reedbar" + `leaf`.
Message message_at(std::string_view leaf, std::vector<Argument> arguments = {});

/// The same with a list of names for its arguments.
Message list_at(std::string_view leaf, const std::vector<std::string>& names);

/// The answer to a command that was refused.
Message refusal(std::string_view address, std::string_view cause);

/// A command with its sender, as its handler sees it. An argument of the wrong kind throws text::InputError, so a
/// handler reads them all before it changes anything.
class Request {
 public:
  Request(const Message& message, const std::shared_ptr<Peer>& peer) : message_(message), peer_(peer) {}

  std::size_t size() const { return message_.arguments.size(); }
  bool is_text(std::size_t index) const;

  /// Never NaN.
  float number(std::size_t index) const;

  /// Rounded; `what` names it if it is out of range.
  int whole(std::size_t index, std::string_view what, int minimum, int maximum) const;

  const std::string& text(std::size_t index) const;
  const MidiBytes& midi(std::size_t index) const;

  const std::shared_ptr<Peer>& peer() const { return peer_; }
  void reply(const Message& message) const { peer_->reply(message); }

 private:
  const Message& message_;
  const std::shared_ptr<Peer>& peer_;
};

}  // namespace reedbar::stage
