#include "browser/audio_side.hpp"

#include <utility>

#include "browser/input.hpp"

namespace reedbar::browser {
namespace {

constexpr int periods_between_reports = 8;  // 21 ms at 48 kHz.
constexpr std::size_t most_score_events_per_period = 512;

/// What does not fit waits in the queue. Half the packet is left for the records that cannot wait.
template <class Item>
void drain(stage::AudioLink::Queue<Item>& queue, Record kind, PacketWriter& packet) noexcept {
  for (Item item{}; packet.has_room_for(max_packet_bytes / 2) && queue.try_dequeue(item);) {
    packet.add(kind, bytes_of(item));
  }
}

}  // namespace

void AudioSide::take(Record kind, std::span<const std::byte> bytes) noexcept {
  stage::AudioLink& link = *thread_.link();
  switch (kind) {
    case Record::sound: take_sound(item_in<LentSound>(bytes)); break;
    case Record::claims: link.claims.write(item_in<stage::Claims>(bytes)); break;
    case Record::remote_midi: link.remote_midi.try_enqueue(item_in<stage::SourcedMidi>(bytes)); break;
    case Record::sweep_wanted: link.sweep_wanted.write(item_in<effects::SweepRequest>(bytes)); break;
    case Record::score:
      return_score();
      if (const auto* score = item_in<const Score*>(bytes)) cursor_.emplace(*score, thread_.engine_at(0));
      break;
    default: break;
  }
}

bool AudioSide::has_room() const noexcept {
  return thread_.link()->remote_midi.size_approx() < stage::AudioThread::max_remote_messages_per_period;
}

void AudioSide::take_sound(const LentSound& lent) noexcept {
  if (lent.loan != newest_loan_) lent.loan->older = std::exchange(newest_loan_, lent.loan);
  thread_.change_sound({lent.values, lent.loan->lent});
}

void AudioSide::begin() noexcept {
  for (float& sample : buffers_.input) sample = playable_input(sample);
  thread_.begin(buffers_.left, buffers_.right, buffers_.input.data());
}

std::span<const std::byte> AudioSide::finish() noexcept {
  if (cursor_) {
    cursor_->play(period_frames, most_score_events_per_period,
                  [this](std::size_t frame) -> Engine& { return thread_.engine_at(frame); });
  }
  thread_.finish();
  if (cursor_ && cursor_->ended()) return_score();
  // A mapped pedal must not wait for the meters.
  if (++periods_since_report_ < periods_between_reports && thread_.link()->controls.peek() == nullptr) return {};
  periods_since_report_ = 0;
  report();
  return reports_.take();
}

void AudioSide::return_score() noexcept {
  if (!cursor_) return;
  cursor_->hand_back(thread_.engine_at(0));
  reports_.add(Record::score_returned, bytes_of(&cursor_->score()));
  cursor_.reset();
}

// The newest stays, since the next sound may name it again.
void AudioSide::return_loans() noexcept {
  for (Loan* newer = newest_loan_; newer != nullptr && newer->older != nullptr;) {
    Loan* loan = newer->older;
    if (loan->token.use_count() > loan->idle_uses) {
      newer = loan;
    } else {
      newer->older = loan->older;
      reports_.add(Record::loan_returned, bytes_of(loan));
    }
  }
}

void AudioSide::report() noexcept {
  stage::AudioLink& link = *thread_.link();
  drain(link.controls, Record::control, reports_);
  drain(link.played, Record::played, reports_);
  if (const EngineStatus* status = link.status.read()) {
    reports_.add(Record::meters, bytes_of(Meters{*status, link.peak.exchange(0)}));
  }
  if (const effects::Sweep* sweep = link.sweep.read()) reports_.add(Record::sweep, bytes_of(*sweep));
  return_loans();
}

}  // namespace reedbar::browser
