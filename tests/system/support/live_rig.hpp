#pragma once

#include <optional>
#include <string>

#include "system/support/jack.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

namespace reedbar::test {

/// A server with that configuration under a jackd of its own, with a subscriber, and a keyboard at "piano:keys".
struct LiveRig {
  explicit LiveRig(const std::string& configuration = "") {
    rig.state().write("config/reedbar/config.toml", configuration);
    rig.start({"--preset", "Clean DI"});
    osc.send("/subscribe");
    plug_in(piano, "piano");
  }

  Probe& plug_in(std::optional<Probe>& device, const std::string& name) const {
    device.emplace(jack.name(), name).wait_until_plugged_in();
    return *device;
  }

  /// Returns once the server has acted on all that was sent before: to its OSC port, and by `device`.
  void settle(Probe& device) {
    osc.status();
    device.record(0.03);
    osc.status();
    osc.status();  // The first may have been answered in the tick that was under way.
  }

  bool comes_to_keys_down(int count) {
    return eventually([&] { return osc.status().keys_down == count; });
  }

  /// The peak of one short note, in dBFS.
  double blow_db() {
    settle(*piano);
    piano->record(0.1);
    piano->take_audio();
    piano->note_on(72);
    Audio heard = piano->take_audio();
    eventually([&] {
      const Audio more = piano->take_audio();
      heard.insert(heard.end(), more.begin(), more.end());
      return heard.size() > 0.15 * piano->sample_rate();
    });
    piano->control(120, 0);
    piano->note_off(72);
    return db(peak(heard));
  }

  Jack jack;
  Rig rig{jack.name()};
  OscClient& osc = rig.osc();
  std::optional<Probe> piano;
};

}  // namespace reedbar::test
