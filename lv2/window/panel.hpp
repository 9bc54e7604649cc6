#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "messages.hpp"
#include "packets.hpp"
#include "window/layout.hpp"

namespace reedbar::lv2::window {

/// The window's only way to the plugin.
class Host {
 public:
  virtual ~Host() = default;

  virtual void write(std::uint32_t port, float value) = 0;
  virtual void send(std::uint32_t port, const Message& message) = 0;

  /// Tells the host that a hand is on the control, so that it can record automation.
  virtual void touch(std::uint32_t port, bool held) = 0;

  /// Opens the host's file chooser. False if it has none.
  virtual bool request_file(Asset asset) = 0;
};

/// What the window shows, and every change that it can make. It knows nothing of X11 or Cairo.
class Panel {
 public:
  Panel(const PluginInfo& plugin, LV2_URID_Map& map, Host& host);

  // From the host.
  void receive(std::uint32_t port, float value);
  void receive(const LV2_Atom& message);

  // From the player. While a control is held, the host's values for it are echoes, and are ignored.
  void hold(const Control& control);
  void move(float value);
  void let_go();
  void set(const Control& control, float value);
  bool ask_host_for_file(Asset asset) { return host_.request_file(asset); }
  void load(Asset asset, const std::string& path);
  void select(Group pedal);
  void dismiss_fault();
  void choose_preset(std::size_t number);
  void step_preset(int steps);

  /// One key at a time: each lifts the last.
  void strike(int key, std::uint8_t velocity);
  void lift_key();

  const Layout& layout() const { return layout_; }
  float value(Param param) const { return values_[param]; }
  float peak_db() const { return peak_db_; }
  bool is_on(Group group) const { return values_.is_on(group); }

  std::optional<int> struck_key() const { return struck_ ? std::optional(struck_->key) : std::nullopt; }
  bool is_key_lit(int key) const { return keys_[static_cast<std::size_t>(key)] || struck_key() == key; }

  /// The factory preset that the values are, or else the last that they were.
  std::optional<std::size_t> preset() const;
  std::string preset_name() const;

  /// The unit of the pedalboard whose knobs are shown.
  Group selected() const { return selected_; }

  // A circuit's knobs have its names and starting positions; some are switches, and some it does not use.
  std::string label(const Control& control) const;
  std::string reading(const Control& control) const;
  float default_of(const Control& control) const;
  bool is_switch(const Control& control) const;
  bool is_unused(const Control& control) const;

  /// The file that was last tried, whether it plays or failed; empty if none.
  const std::string& last_file(Asset asset) const;
  const std::optional<FileFault>& fault() const { return fault_; }

  /// Empty unless the slot is set to a pedal of the library.
  std::string library_path(Asset slot) const;

  /// The name of the file that the unit plays, or its warning if it has one. Empty unless it is set to File.
  std::string file_note(Group group) const;

  /// What must be painted again, with a margin for letters that overhang their boxes.
  void damage(const Rect& area) { damage_ = damage_.joined(area.inset(-2)); }
  Rect take_damage();

 private:
  struct File {
    std::string path;
    bool path_is_new = false;
    effects::CircuitInfo info;
    std::optional<std::int32_t> loads;
  };

  struct Strike {
    int key;
    std::uint8_t channel;
  };

  const circuit::Knob* circuit_knob(const Control& control) const;
  void store(const Control& control, float value);
  void start_circuit_knobs(Group slot);
  void take_report(const FileReport& report);
  void take_heard(const HeardValues& heard);
  void send(std::span<const std::uint8_t> atom);
  void send_midi(std::uint8_t status, int key, std::uint8_t velocity);
  std::optional<std::size_t> matching_preset() const;
  void note_preset();

  const std::optional<std::uint32_t> control_port_, peak_port_;
  Layout layout_;
  const Protocol protocol_;
  const Packets packets_;
  Host& host_;

  ParameterValues values_;
  float peak_db_ = meter_floor_db;
  const Control* held_ = nullptr;
  std::optional<float> heard_while_held_;
  std::bitset<parameter_count> overridden_;  // By a program change, so the host's values for them are stale.
  std::optional<std::size_t> last_preset_;
  HeldKeys keys_;
  std::optional<Strike> struck_;
  Group selected_;
  Rect damage_;

  std::vector<effects::CircuitInfo> built_in_;  // By the value of `circuit`.
  PerAsset<File> files_;
  std::optional<FileFault> fault_;
};

}  // namespace reedbar::lv2::window
