#include "formats/demo.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <vector>

#include "engine/midi.hpp"

namespace reedbar::formats {
namespace {

constexpr double seconds_per_beat = 60. / 88;

class Score {
 public:
  /// Rolled slightly upwards, with the top note brought out, as a hand plays it.
  void play(double beat, double length, int velocity, std::initializer_list<int> keys) {
    int finger = 0;
    for (const int key : keys) {
      const bool inner = ++finger < static_cast<int>(keys.size());
      add(beat + 0.012 * finger, midi::note_on, key, inner ? velocity * 9 / 10 : velocity);
      add(beat + length, midi::note_off, key, midi::neutral_release_velocity);
    }
  }

  void control(double beat, int number, int value) { add(beat, midi::control_change, number, value); }

  void pedal(double beat, double length) {
    control(beat + 0.2, midi::sustain, 127);
    control(beat + length, midi::sustain, 0);
  }

  Performance performance() {
    std::stable_sort(messages_.begin(), messages_.end(), [](auto& a, auto& b) { return a.seconds < b.seconds; });
    const auto play = [messages = messages_](const Listener& listener) {
      for (const Message& message : messages) listener.message(message.seconds, message.bytes);
    };
    return {play, messages_.back().seconds};
  }

 private:
  struct Message {
    double seconds;
    std::array<std::uint8_t, 3> bytes;
  };

  void add(double beat, int status, int first, int second) {
    messages_.push_back(
        {beat * seconds_per_beat,
         {static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)}});
  }

  std::vector<Message> messages_;
};

void soft_chords(Score& score) {
  score.play(0, 3, 46, {39, 55, 58, 62, 65});
  score.play(2.5, 0.5, 50, {70});
  score.play(3, 1, 56, {74});
  score.pedal(0, 4);
  score.play(4, 2, 52, {36, 51, 58, 62, 67});
  score.pedal(4, 2);
  score.play(6, 1.5, 58, {41, 56, 60, 63, 67});
  score.play(7.5, 0.5, 62, {72});
  score.pedal(6, 2);
  score.play(8, 2, 66, {44, 55, 60, 63, 70});
  score.pedal(8, 2);
  score.play(10, 1.4, 78, {46, 56, 60, 62, 67});
  score.play(11.5, 0.4, 96, {34});
}

void riff(Score& score, double bar, int root) {
  score.play(bar, 0.7, 122, {root});
  score.play(bar + 0.5, 0.25, 104, {root + 15, root + 19, root + 22});
  score.play(bar + 1.25, 0.2, 88, {root + 12});
  score.play(bar + 1.5, 0.45, 118, {root + 17, root + 21, root + 24});
  score.play(bar + 2.25, 0.2, 96, {root + 7});
  score.play(bar + 2.5, 0.4, 114, {root + 10});
  score.play(bar + 2.75, 0.6, 124, {root + 19, root + 22, root + 27});
  score.play(bar + 3.5, 0.35, 108, {root + 5});
}

void close(Score& score, double bar) {
  for (int step = 0; step <= 32; ++step) score.control(bar + step / 8., midi::mod_wheel, step * 127 / 32);
  score.play(bar, 2, 92, {44, 55, 60, 63, 70});
  score.pedal(bar, 2);
  score.play(bar + 2, 2, 72, {46, 56, 60, 65, 72});
  score.pedal(bar + 2, 2);
  score.play(bar + 4, 2, 64, {39, 46, 55, 62, 65});
  double beat = bar + 5;
  for (const int key : {70, 74, 77, 79, 82}) score.play(beat += 0.5, 0.5, 58, {key});
  score.pedal(bar + 4, 7);
}

}  // namespace

Performance demo_performance() {
  Score score;
  soft_chords(score);
  riff(score, 12, 36);
  riff(score, 16, 41);
  riff(score, 20, 43);
  close(score, 24);
  return score.performance();
}

}  // namespace reedbar::formats
