// What src/page/browser/audio.js calls. No static variable may be written here: the worker's are copied over them.

#include <array>
#include <cstring>

#include "browser/audio_side.hpp"
#include "browser/mirror.hpp"

namespace reedbar::browser {

/// The first packets bring `side` itself.
[[clang::export_name("receive")]] void receive(AudioSide* side, const std::byte* packet, std::size_t size) noexcept {
  for_each_record({packet, size}, [side](Record kind, std::span<const std::byte> bytes) {
    if (kind != Record::memory) return side->take(kind, bytes);
    const auto contents = bytes.subspan(sizeof(std::byte*));
    std::memcpy(item_in<std::byte*>(bytes), contents.data(), contents.size());
  });
  mirror::forbid_allocation();
}

[[clang::export_name("has_room")]] bool has_room(const AudioSide* side) noexcept { return side->has_room(); }

[[clang::export_name("begin")]] void begin_period(AudioSide* side) noexcept { side->begin(); }

/// `message` has the status in its lowest byte, and `roles` a bit each for notes, controllers and programs.
/// An empty one says that the device has gone.
[[clang::export_name("midi")]] void device_midi(AudioSide* side, unsigned device, std::uint32_t message,
                                                std::size_t size, unsigned roles) noexcept {
  const auto bytes = item_in<stage::MidiBytes>(bytes_of(message));
  const auto source = static_cast<stage::MidiSource>(stage::midi_source::first_device + device);
  if (device >= stage::midi_source::max_devices || size > bytes.size()) return;
  if (size == 0) return side->thread().release(source);
  side->thread().midi(0, std::span(bytes).first(size), source,
                      {(roles & 1U) != 0, (roles & 2U) != 0, (roles & 4U) != 0});
}

/// Returns the size of the report in the outbox.
[[clang::export_name("finish")]] std::size_t finish_period(AudioSide* side) noexcept { return side->finish().size(); }

}  // namespace reedbar::browser
