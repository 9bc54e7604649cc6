#include "server/server.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include "server/care/caretaker.hpp"
#include "server/care/restore.hpp"
#include "server/disk_host.hpp"
#include "server/jack/keeper.hpp"
#include "server/listeners.hpp"
#include "server/log.hpp"
#include "server/state_store.hpp"
#include "server/supervisor.hpp"
#include "stage/stage.hpp"

namespace reedbar::server {
namespace {

using namespace std::chrono_literals;

// The audio thread may not wake us, so this is the most that a program change or a learnt controller waits.
constexpr auto tick_interval = 4ms;
constexpr auto save_interval = 1s;

void set_up(Stage& stage, StateStore& store, const Settings& settings) {
  if (const auto state = store.load()) stage.restore(*state);
  store.assume(stage.remember());
  stage.configure_controllers(settings.controllers);
  stage.configure_devices(settings.devices);
  std::vector<std::string> problems = settings.problems;
  for (const std::string& cause : stage.start_with(settings.configured_sound, Stage::OnError::skip)) {
    log_warning(cause);
    problems.push_back(cause);
  }
  stage.show_configuration_problems(std::move(problems));
  stage.start_with(settings.flagged_sound, Stage::OnError::fail);
}

// The program is read in whole, so that no first note waits for the card. Later memory is locked as it is touched,
// or each thread's stack would cost 8 MiB. Under a finite limit, locking would make allocations fail.
void lock_memory() {
  rlimit limit{};
  const bool unlimited = ::getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
  if (!unlimited || ::mlockall(MCL_CURRENT) != 0 || ::mlockall(MCL_FUTURE | MCL_ONFAULT) != 0) {
    log_warning("memory is not locked, so audio may drop out; see 'reedbar doctor'");
  }
}

}  // namespace

Ending run_server(const Settings& settings, const std::atomic<bool>& stop) {
  for (const std::string& problem : settings.problems) log_warning(problem);
  const Descriptor in_use = mark_in_use(settings.state_folder);
  Caretaker caretaker(Caretaker::places_from_environment(settings.state_folder));
  Listeners listeners(settings.network, settings.state_folder, caretaker);
  DiskHost host(settings.state_folder);
  Stage stage(host, [&](const Message& feedback) { listeners.broadcast(feedback); });
  StateStore store(settings.state_folder);
  set_up(stage, store, settings);
  lock_memory();

  JackKeeper keeper(settings.jack, stage.device_limits());
  listeners.maintain(Clock::now());
  Supervisor supervisor;
  Interval saving(save_interval);
  const PeerQueues::Dispatch dispatch = [&](const Message& command, const auto& peer) { stage.run(command, peer); };
  while (!stop) {
    const auto now = Clock::now();
    JackKeeper::View jack = keeper.view();
    if (stuck_closing(jack, now)) break;
    jack.report.state = supervisor.watch(jack, now);
    stage.tick(now, jack.link, std::move(jack.report));
    caretaker.tick(stage, now);
    listeners.maintain(now);
    if (listeners.serve(dispatch, now + tick_interval)) stage.release_remote();
    keeper.limit_devices(stage.device_limits());
    if (saving.due(now)) store.save(stage.remember(), now);
  }
  if (stop) announce_stopping();
  store.save_now(stage.remember());
  return stop ? Ending::stopped : Ending::stuck_in_jack;
}

}  // namespace reedbar::server
