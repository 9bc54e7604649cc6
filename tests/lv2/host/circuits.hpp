#pragma once

#include <optional>
#include <string>

#include "lv2/host/instance.hpp"
#include "messages.hpp"
#include "support/catch.hpp"

// Circuits whose gain tells which of them is playing, and what a plugin has said about them.
namespace reedbar::test {

/// A divider that loses 6, 20 or 40 dB.
inline std::string pad_netlist(int minus_db) {
  const std::string upper_ohms = minus_db == 6 ? "995.3" : minus_db == 20 ? "9k" : "99k";
  return ".title Pad " + std::to_string(minus_db) + "\n.input in\n.output out\nR1 in out " + upper_ohms +
         "\nR2 out 0 1k\n";
}

inline auto near_db(double expected) { return WithinAbs(expected, 0.1); }

/// At 1 kHz, once any crossfade is over.
inline double gain_db(Instance& effect, double sample_rate = 48000) {
  const Audio heard = effect.process(sine(1000, 0.1, 0.3, sample_rate));
  return db(amplitude_at(between(heard, sample_rate, 0.2), 1000, sample_rate) / 0.1);
}

/// A4 from a fresh start, so that two pianos with one sound give the same bits.
inline Audio first_note(Instance& piano, std::size_t frames = 9600) {
  piano.deactivate();
  piano.activate();
  return piano.play(frames, {midi(0, {0x90, 69, 100})});
}

inline Bytes set_file(Asset asset, const std::string& path) { return lv2::Protocol(urid_map()).set_path(path, asset); }

/// The last of each kind of message.
struct Announced {
  std::optional<std::string> path;
  std::optional<lv2::FileReport> report;
  std::optional<lv2::FileFault> fault;

  std::string title() const { return report ? report->info.title : "(no report)"; }
  std::string cause() const { return fault ? fault->cause : "(no fault)"; }
};

inline Announced take_announced(Instance& instance, Asset asset = Asset::circuit) {
  const lv2::Protocol protocol(urid_map());
  Announced last;
  for (const Bytes& message : instance.notifications) {
    if (const auto path = protocol.read_set_path(as_atom(message)); path && path->asset == asset) {
      last.path = path->path;
    }
    if (const auto report = protocol.read_report(as_atom(message)); report && report->asset == asset) {
      last.report = report;
    }
    if (const auto fault = protocol.read_fault(as_atom(message)); fault && fault->asset == asset) last.fault = fault;
  }
  instance.notifications.clear();
  return last;
}

}  // namespace reedbar::test
