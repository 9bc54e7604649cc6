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

  /// Adds triggers at `leaf` + "/0", "/1" and so on, for buttons that cannot send a number without a 0 after it.
  void add_numbered_trigger(std::string_view leaf, std::function<void(int)> handler);

  /// Runs the command, or each that its pattern matches, or tells the peer why not.
  void run(const Message& command, const std::shared_ptr<Peer>& peer) const;

  /// The same for a sender that takes no replies: a keyboard.
  void run(const Message& command) const;

  std::vector<std::string_view> addresses() const;

 private:
  struct Entry {
    ArgumentCount count;
    Handler handler;
  };

  void run_one(const Message& command, const std::shared_ptr<Peer>& peer) const;
  void run_matching(const Message& command, const std::shared_ptr<Peer>& peer) const;
  Entry entry_at(const std::string& address) const;

  std::map<std::string, Entry> entries_;
  std::map<std::string, std::function<void(int)>> numbered_;  // By all of the address but the number.
};

}  // namespace reedbar::stage
