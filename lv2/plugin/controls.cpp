#include "plugin/controls.hpp"

#include <cstddef>

namespace reedbar::lv2 {
namespace {

/// A host restores the ports before the state or after it, and may run blocks in between.
constexpr double longest_wait_for_ports_seconds = 2;

}  // namespace

void Controls::follow(Ports& ports, Processor& processor, double seconds) noexcept {
  bool changed = false;
  if (const Overrides* restored = link_.take_restored()) {
    overrides_ = *restored;
    for (std::size_t i = 0; i < parameter_count; ++i) awaited_[i] = overrides_[i].has_value();
    seconds_awaited_ = 0;
    if (awaited_.any()) ++revision_;
    changed = true;
  } else if (awaited_.any() && (seconds_awaited_ += seconds) > longest_wait_for_ports_seconds) {
    awaited_.reset();
    changed = true;
  }
  const bool resend = !ports.have_been_read();  // The processor may be a new one.
  ports.read_changes([&](Param param, float value) {
    ports_.set(param, value);
    changed = true;
  });
  if (changed) apply(processor);
  if (!resend) return;
  for (const Parameter& row : parameters()) processor.set(row.param, heard_.values[row.param]);
}

void Controls::play_program(const ParameterValues& sound, Processor& processor) noexcept {
  for (const Parameter& row : parameters()) {
    if (!row.in_presets()) continue;
    const auto i = static_cast<std::size_t>(row.param);
    const float port = ports_[row.param], wanted = sound[row.param];
    // A slow host may still be on its way to the last program's value.
    if (wanted != port || wanted != heard_.values[row.param]) moved_.set(i);
    overrides_[i] = Override{port, wanted};
  }
  ++revision_;
  apply(processor);
}

void Controls::take_hand(const HandValue& hand, Processor& processor) noexcept {
  if (hand.param >= parameter_count) return;
  if (auto& standing = overrides_[hand.param]) standing->heard = parameters()[hand.param].clamped(hand.value);
  apply(processor);
}

void Controls::drop_overrides(Processor& processor) noexcept {
  overrides_ = {};
  ++revision_;
  apply(processor);
}

void Controls::apply(Processor& processor) noexcept {
  for (const Parameter& row : parameters()) {
    const auto i = static_cast<std::size_t>(row.param);
    const float port = ports_[row.param];
    std::optional<Override>& standing = overrides_[i];
    const bool holds = standing && same_setting(row, standing->port, port) && standing->heard != port;
    const float value = holds ? standing->heard : port;
    if (holds) awaited_.reset(i);
    if (!holds && !awaited_[i]) standing.reset();
    heard_.overridden[i] = holds;
    if (value == heard_.values[row.param]) continue;
    heard_.values.set(row.param, value);
    processor.set(row.param, value);
  }
  if (revision_ == 0) return;
  ++revision_;
  link_.publish(overrides_);
}

}  // namespace reedbar::lv2
