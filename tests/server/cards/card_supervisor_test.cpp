#include "server/cards/card_supervisor.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "support/catch.hpp"

using namespace reedbar::server;
using namespace std::chrono_literals;

namespace {

enum class Habit { good, busy, refuses_short_periods, refuses_all, stalls };

/// A machine on a clock of its own, whose jackd takes 0.3 s to begin or to give up.
class SimulatedRig final : public SoundSystem {
 public:
  explicit SimulatedRig(CardOptions options = {}) : options_(std::move(options)) { boot(); }

  void boot() {
    stop_jackd();
    supervisor.emplace(*this, options_, remembered_);
    nodes_changed_ = true;
  }
  void plug(const std::string& id, Habit habit = Habit::good, CardKind kind = CardKind::usb) {
    pull(id);
    cards_.push_back({.id = id, .kind = kind, .model = id, .life = ++lives_});
    habits[id] = habit;
  }
  void pull(const std::string& id) {
    std::erase_if(cards_, [&](const Card& card) { return card.id == id; });
    nodes_changed_ = true;
  }

  /// Lets time pass, and returns the card that is heard at its end.
  std::string after(Clock::duration time) {
    for (const auto end = now_ + time; now_ < end; now_ += 10ms) {
      if (nodes_changed_ || now_ >= deadline_) deadline_ = supervisor->look(now_, std::exchange(nodes_changed_, false));
    }
    return is_heard() ? card_->id : "";
  }
  std::string problems() const {
    std::string all;
    for (const std::string& problem : supervisor->report().problems) all += problem + '\n';
    return all;
  }

  std::optional<CardSupervisor> supervisor;
  std::map<std::string, Habit> habits;
  StreamFormat format{};
  bool audio_thread_lives = true;
  int starts = 0, mixers_set = 0;

 private:
  std::vector<Card> cards() override { return cards_; }
  std::string obstacle(const Card& card) override { return habits[card.id] == Habit::busy ? "is in use" : ""; }
  void set_mixer(const Card& /*card*/) override { ++mixers_set; }
  void remember(const std::string& preference) override { remembered_ = preference; }
  void start_jackd(const Card& card, const StreamFormat& wanted) override {
    REQUIRE_FALSE(card_.has_value());
    card_ = card;
    format = wanted;
    begins_ = now_ + 300ms;
    audio_thread_lives = true;
    ++starts;
  }
  void stop_jackd() override { card_.reset(); }
  std::optional<std::string> jackd_ending() override {
    return now_ >= begins_ && refuses() ? std::optional<std::string>("ended: cannot set period size") : std::nullopt;
  }
  std::string position(const Card& /*card*/) override {
    return is_heard() ? std::to_string(now_.time_since_epoch().count()) : now_ >= begins_ ? "still" : "";
  }

  bool refuses() {
    const Habit habit = habits[card_->id];
    return habit == Habit::refuses_all || (habit == Habit::refuses_short_periods && format.period_frames < 512);
  }
  bool is_heard() {
    return card_ && now_ >= begins_ && audio_thread_lives && !refuses() && habits[card_->id] != Habit::stalls &&
           std::ranges::count(cards_, card_->life, &Card::life) > 0;
  }

  CardOptions options_;
  std::vector<Card> cards_;
  std::optional<Card> card_;
  std::string remembered_;
  std::uint64_t lives_ = 0;
  Clock::time_point now_{1h}, deadline_, begins_;
  bool nodes_changed_ = false;
};

}  // namespace

TEST_CASE("A card that drops out plays again, however short the gap, without a detour") {
  SimulatedRig rig;
  CHECK(rig.after(5s).empty());
  CHECK(rig.supervisor->report().summary == "waiting for a sound card");
  rig.plug("Interface");
  rig.plug("Piano");
  REQUIRE(rig.after(5s) == "Interface");
  rig.pull("Interface");
  rig.after(std::chrono::milliseconds(GENERATE(0, 10, 300)));
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
  CHECK(rig.starts == 2);
}

TEST_CASE("A second card stands in, and gives way again, in this boot or the next") {
  SimulatedRig rig;
  rig.plug("Interface");
  rig.after(5s);
  rig.plug("Piano");
  CHECK(rig.after(5s) == "Interface");
  rig.pull("Interface");
  CHECK(rig.after(1500ms) == "Piano");
  rig.after(5s);
  if (GENERATE(false, true)) rig.boot();
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
}

TEST_CASE("A busy card is passed over until it is free") {
  SimulatedRig rig;
  rig.plug("HAT", Habit::busy, CardKind::fitted);
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
  rig.after(60s);
  CHECK(rig.starts == 1);
  CHECK(rig.problems() == "HAT is in use\n");
  rig.habits["HAT"] = Habit::good;
  CHECK(rig.after(1500ms) == "HAT");
  CHECK(rig.problems().empty());
}

TEST_CASE("What once stood in a spare card's way is not reported when the best one drops out") {
  SimulatedRig rig;
  rig.plug("Spare", Habit::busy);
  rig.after(100ms);
  rig.plug("Hat", Habit::good, CardKind::fitted);
  rig.habits["Spare"] = Habit::good;
  CHECK(rig.after(5s) == "Hat");
  rig.pull("Hat");
  rig.after(100ms);
  CHECK(rig.problems().empty());
  CHECK(rig.supervisor->report().summary == "waiting for Hat to return");
}

TEST_CASE("A card on which jackd fails is set aside, and never interrupts the one that plays") {
  SimulatedRig rig;
  rig.plug("HAT", GENERATE(Habit::refuses_all, Habit::stalls), CardKind::fitted);
  rig.plug("Interface");
  CHECK(rig.after(2500ms) == "Interface");
  const int starts = rig.starts;
  CHECK(rig.after(600s) == "Interface");
  CHECK(rig.starts == starts);
  CHECK_THAT(rig.problems(), says("HAT is set aside"));
}

TEST_CASE("The only card is tried for ever, and with long periods if it refuses short ones") {
  SimulatedRig rig;
  rig.plug("Interface", Habit::refuses_all);
  CHECK(rig.after(60s).empty());
  CHECK(rig.starts <= 60);
  rig.habits["Interface"] = Habit::refuses_short_periods;
  CHECK(rig.after(3s) == "Interface");
  rig.after(1s);
  CHECK(rig.format == safe_format);
  CHECK_THAT(rig.problems(), says("cannot set period size"));
}

TEST_CASE("A jackd that lives without its audio thread is replaced, on the same card each time") {
  SimulatedRig rig;
  rig.plug("Interface");
  rig.plug("Piano");
  for (int time = 0; time < 4; ++time) {
    rig.after(60s);
    rig.audio_thread_lives = false;
    CHECK(rig.after(1200ms) == "Interface");
    CHECK(rig.format.period_frames == 128);
  }
}

TEST_CASE("The mixer is set unless jack.conf says to keep it") {
  const bool set_mixer = GENERATE(false, true);
  SimulatedRig rig({.card = "Gone", .set_mixer = set_mixer});
  rig.plug("Interface");
  rig.after(60s);
  CHECK(rig.mixers_set == (set_mixer ? 2 : 0));
  CHECK_THAT(rig.problems(), says("Gone, which jack.conf names, is not plugged in"));
}

TEST_CASE("Whatever is plugged, pulled or stalls, a good card is heard again in time") {
  std::minstd_rand random(GENERATE(range(1, 9)));
  SimulatedRig rig;
  rig.plug("Headphones", Habit::good, CardKind::headphones);
  for (int round = 0; round < 40; ++round) {
    for (auto events = 1 + random() % 3; events > 0; --events) {
      rig.after(std::chrono::milliseconds(random() % 800));
      const bool is_hat = random() % 2 == 0;
      const std::string id = is_hat ? "HAT" : "Interface";
      const auto choice = random() % 4;
      const auto habit = is_hat ? static_cast<Habit>(random() % 5) : static_cast<Habit>(random() % 2);
      if (choice < 2) rig.plug(id, habit, is_hat ? CardKind::fitted : CardKind::usb);
      if (choice == 2) rig.pull(id);
      if (choice == 3 && rig.after(12s) != "Headphones") rig.audio_thread_lives = false;
    }
    CAPTURE(round);
    REQUIRE_FALSE(rig.after(2600ms).empty());  // The server needs the rest of the 3 s to reconnect.
  }
}
