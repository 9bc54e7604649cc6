#include "browser/relay.hpp"

#include <algorithm>
#include <array>
#include <type_traits>
#include <utility>

#include "browser/mirror.hpp"
#include "browser/script.hpp"
#include "formats/preset.hpp"

namespace reedbar::browser {

Relay::Relay(double sample_rate)
    : mailbox_(mirror::allocate_apart(max_packet_bytes)),
      outbox_(mirror::allocate_apart(max_packet_bytes)),
      packet_(mailbox_),
      side_(std::make_unique<AudioSide>(sample_rate, outbox_)) {
  send_memory();
  flush();
  warm_up();
}

// A browser compiles a function when it is first called, and well only once it is hot. The two sides share that code,
// so playing the copy that stays here spares the worklet's first notes.
void Relay::warm_up() {
  constexpr int periods_per_preset = 8;
  Engine& engine = side_->thread().engine_at(0);
  for (const formats::Preset& preset : formats::factory_presets()) {
    engine.reset();
    engine.set(preset.values);
    for (const std::uint8_t key : {36, 55, 64, 79}) engine.midi(std::array{midi::note_on, key, std::uint8_t{100}});
    for (int period = 0; period < periods_per_preset; ++period) engine.process(nullptr, nullptr, period_frames);
  }
}

void Relay::send() {
  stage::AudioLink& from = *link();
  if (const auto* sound = from.sound.receive()) {
    add(Record::sound, bytes_of(LentSound{sound->values, &lend(sound->parts)}));
  }
  if (const auto* claims = from.claims.read()) add(Record::claims, bytes_of(*claims));
  if (const auto* wanted = from.sweep_wanted.read()) add(Record::sweep_wanted, bytes_of(*wanted));
  // No more in a packet than AudioSide::has_room() answers for.
  std::size_t count = 0;
  for (stage::SourcedMidi message{}; from.remote_midi.try_dequeue(message);) {
    add(Record::remote_midi, bytes_of(message));
    if (++count % stage::AudioThread::max_remote_messages_per_period == 0) flush();
  }
  flush();
}

void Relay::receive(std::span<const std::byte> packet) {
  stage::AudioLink& to = *link();
  for_each_record(packet, [&](Record kind, std::span<const std::byte> bytes) {
    switch (kind) {
      case Record::control: to.controls.try_enqueue(item_in<stage::SourcedMidi>(bytes)); break;
      case Record::played: to.played.try_enqueue(item_in<stage::AudioLink::Played>(bytes)); break;
      case Record::meters:
        to.status.write(item_in<Meters>(bytes).status);
        to.peak = std::max(to.peak.load(), item_in<Meters>(bytes).peak);
        break;
      case Record::sweep: to.sweep.write(item_in<effects::Sweep>(bytes)); break;
      case Record::loan_returned:
        loans_.remove_if([&](const Loan& loan) { return &loan == item_in<const Loan*>(bytes); });
        break;
      case Record::score_returned: scores_.pop_front(); break;
      default: break;
    }
  });
}

void Relay::play(std::shared_ptr<const Score> score) {
  const Score* address = score.get();
  if (score) {
    scores_.push_back(std::move(score));
    send_memory();
  }
  add(Record::score, bytes_of(address));
  flush();
}

Loan& Relay::lend(const Parts& parts) {
  if (!loans_.empty() && loans_.back().owned == parts) return loans_.back();
  Loan& loan = loans_.emplace_back(Loan{parts, parts, std::make_shared<char>()});
  loan.lent.for_each([&](const auto& part) {
    using Pointer = std::remove_cvref_t<decltype(part)>;
    if (part) const_cast<Pointer&>(part) = Pointer(loan.token, part.get());
  });
  loan.idle_uses = loan.token.use_count();
  send_memory();
  return loan;
}

void Relay::send_memory() {
  mirror::take_news([this](std::span<const std::byte> stretch) {
    while (!stretch.empty()) {
      const auto piece = stretch.first(std::min(stretch.size(), max_packet_bytes / 8));
      add(Record::memory, bytes_of(piece.data()), piece);
      stretch = stretch.subspan(piece.size());
    }
  });
}

void Relay::add(Record kind, std::span<const std::byte> first, std::span<const std::byte> rest) {
  if (!packet_.has_room_for(first.size() + rest.size())) flush();
  packet_.add(kind, first, rest);
}

void Relay::flush() {
  const auto packet = packet_.take();
  if (!packet.empty())
    script::give(script::Channel::packet, {reinterpret_cast<const char*>(packet.data()), packet.size()});
}

}  // namespace reedbar::browser
