#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stage/commands/request.hpp"

namespace reedbar::stage {

/// The one place where OSC, the web remote and MIDI mappings end. Control thread only.
class Dispatcher {
 public:
  /// It refuses a command by throwing text::InputError.
  using Handler = std::function<void(const Request&)>;

  struct ArgumentCount {
    std::size_t least, most;
  };

  /// Adds the command at "/reedbar" + `leaf`.
  void add(std::string_view leaf, ArgumentCount count, Handler handler);

  /// Adds one that a button can send: it runs with no argument or one that is not 0, so not on the button's release.
  void add_trigger(std::string_view leaf, Handler handler);

  /// Runs the command, or tells the peer why not.
  void run(const Message& command, const std::shared_ptr<Peer>& peer) const;

  /// The same for a sender that takes no replies: a keyboard.
  void run(const Message& command) const;

  std::vector<std::string_view> addresses() const;

 private:
  struct Entry {
    ArgumentCount count;
    Handler handler;
  };

  const Entry& entry_for(const Message& command) const;

  std::map<std::string, Entry> entries_;
};

}  // namespace reedbar::stage
