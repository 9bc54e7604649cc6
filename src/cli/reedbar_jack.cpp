// The reedbar-jack program: the card supervisor, on the real machine.

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "files/disk.hpp"
#include "server/cards/alsa.hpp"
#include "server/cards/card_events.hpp"
#include "server/cards/card_supervisor.hpp"
#include "server/cards/jackd.hpp"
#include "server/log.hpp"
#include "server/log_file.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

constexpr const char* preference_name = "cards.txt";
constexpr std::size_t max_preference_bytes = 64 << 10;

fs::path folder_from(const char* variable, const fs::path& otherwise = {}) {
  const char* folder = std::getenv(variable);
  return folder != nullptr ? folder : otherwise;
}

// The sound matters more than any file.
void write_if_possible(const fs::path& folder, const char* name, const std::string& bytes) try {
  if (!folder.empty()) files::write_atomically(folder / name, bytes);
} catch (const text::InputError& error) {
  log_warning(error.what());
}

std::string remembered_preference(const fs::path& state_folder) try {
  return state_folder.empty() ? "" : files::read_bytes(state_folder / preference_name, max_preference_bytes);
} catch (const text::InputError&) {
  return "";
}

class RealSoundSystem final : public SoundSystem {
 public:
  RealSoundSystem(CardFolders folders, fs::path state_folder)
      : folders_(std::move(folders)), state_folder_(std::move(state_folder)) {}

  std::vector<Card> cards() override { return list_cards(folders_); }
  std::string obstacle(const Card& card) override { return obstacle_to_playing(card.alsa_name()); }
  void set_mixer(const Card& card) override {
    const std::string before = describe(playback_levels(card));
    set_playback_to_unity(card);
    const std::string after = describe(playback_levels(card));
    if (after != before) log_info(card.id + " had " + before + ", and now has " + after + "; MIXER=keep prevents this");
  }
  void remember(const std::string& text) override { write_if_possible(state_folder_, preference_name, text); }
  void start_jackd(const Card& card, const StreamFormat& format) override {
    jackd_.emplace(jackd_command(card, format));
  }
  void stop_jackd() override { jackd_.reset(); }
  std::optional<std::string> jackd_ending() override { return jackd_ ? jackd_->ending() : std::nullopt; }
  std::string position(const Card& card) override {
    return jackd_ ? stream_position(card, jackd_->id(), folders_) : "";
  }

  int jackd_output() const { return jackd_ ? jackd_->output() : -1; }

 private:
  CardFolders folders_;
  fs::path state_folder_;
  std::optional<Jackd> jackd_;
};

void supervise() {
  CardFolders folders;
  folders.proc = folder_from("REEDBAR_PROC_ASOUND", folders.proc);
  folders.nodes = folder_from("REEDBAR_DEV_SND", folders.nodes);
  const fs::path state_folder = folder_from("STATE_DIRECTORY"), report_folder = folder_from("RUNTIME_DIRECTORY");
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
  CardEvents events(folders.nodes);
  const LogFile log_file(state_folder);
  log_info("started");

  RealSoundSystem system(folders, state_folder);
  CardSupervisor supervisor(system, read_card_options(std::getenv), remembered_preference(state_folder));
  CardReport written;
  for (CardEvents::Happened happened; !happened.stop;) {
    const Clock::time_point deadline = supervisor.look(Clock::now(), happened.nodes_changed);
    if (supervisor.report() != written) {
      written = supervisor.report();
      write_if_possible(report_folder, card_report_name, report_text(written));
    }
    happened = events.wait_until(deadline, system.jackd_output());
  }
  log_info("stopped");
}

}  // namespace
}  // namespace reedbar::server

int main(int argc, char** /*argv*/) try {
  if (argc > 1) {
    std::fputs("usage: reedbar-jack\nRuns jackd on the best sound card. Its settings are in 'man reedbar-jack'.\n",
               stderr);
    return 2;
  }
  reedbar::server::supervise();
  return EXIT_SUCCESS;
} catch (const std::exception& error) {
  reedbar::server::log_warning(error.what());
  return EXIT_FAILURE;
}
