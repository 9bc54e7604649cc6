#include "server/jack/keeper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "server/jack/metadata_database.hpp"
#include "server/jack/session.hpp"
#include "server/log.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {
namespace {

using namespace std::chrono_literals;

constexpr auto retry_interval = 300ms;
constexpr auto patch_interval = 100ms;

// libjack's own threads are still winding down just after a shutdown, and closing then is what makes it hang.
constexpr auto pause_before_closing = 200ms;

// PipeWire asks for real-time priority a moment after it has started the thread.
constexpr auto pause_before_judging_priority = 1s;

// Another program needs milliseconds to finish the database.
constexpr auto pause_before_discarding = 1s;

void log_keyboards(const std::vector<std::string>& before, const std::vector<std::string>& now) {
  for (const std::string& name : before) {
    if (std::ranges::count(now, name) == 0) log_info("keyboard gone, notes released: " + name);
  }
  for (const std::string& name : now) {
    if (std::ranges::count(before, name) == 0) log_info("keyboard connected: " + name);
  }
}

}  // namespace

class JackKeeper::Worker {
 public:
  Worker(JackSettings settings, std::vector<Device> limits)
      : name_(settings.name), patcher_(std::move(settings)), limits_(std::move(limits)) {}

  void run() {
    do {
      try {
        if (auto session = open()) play(std::move(session));
      } catch (const std::runtime_error& error) {
        explain_waiting(error.what());
      }
    } while (pause(retry_interval));
    const std::scoped_lock lock(mutex_);
    finished_ = true;
    changed_.notify_all();
  }

  bool stop(Clock::duration patience) {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
    return changed_.wait_for(lock, patience, [this] { return finished_; });
  }

  View view() {
    const std::scoped_lock lock(mutex_);
    return view_;
  }

  void limit_devices(std::vector<Device> limits) {
    const std::scoped_lock lock(mutex_);
    limits_.swap(limits);
  }

 private:
  std::unique_ptr<JackSession> open() {
    show({});
    discard_unfinished_database();
    JackClient client = open_client(name_);
    if (client) return std::make_unique<JackSession>(std::move(client));
    explain_waiting(likely_cause_of_no_jack());
    return nullptr;
  }

  void discard_unfinished_database() {
    const MetadataDatabase database;
    const bool discarded = database.is_unfinished() && pause(pause_before_discarding) && database.is_unfinished() &&
                           database.discard_index();

    // While /dev/shm is full, every try leaves another.
    if (!std::exchange(just_discarded_, discarded) && discarded) {
      log_warning("removed JACK's unfinished database in " + database.folder().string());
    }
  }

  void play(std::unique_ptr<JackSession> session) {
    const auto started = Clock::now();
    report_ = {.xruns = report_.xruns};
    patcher_.start_again();
    do {
      follow_rate(*session);
      look_after(*session);
      if (!priority_judged_ && Clock::now() > started + pause_before_judging_priority) judge_priority(*session);
    } while (pause(patch_interval) && !session->is_over());

    show({.closing = true});
    if (session->is_over()) {
      log_warning("JACK has stopped");
      std::this_thread::sleep_for(pause_before_closing);
    }
    session.reset();
    show({});
  }

  void follow_rate(JackSession& session) {
    try {
      if (!session.follow_rate()) return;
      waiting_cause_.clear();
    } catch (const text::InputError& error) {
      explain_waiting(error.what());
    }
    report_.period_frames = 0;
    const auto link = session.link();
    show({link, report_});
    if (!link) return;
    // No keyboard is connected to an engine that has yet to be told how loud to be.
    while (!link->attached && pause(1ms)) {
    }
  }

  void connect(JackSession& session) {
    jack_client_t* const client = session.client();
    std::unique_lock lock(mutex_);
    const std::vector<Device> limits = limits_;
    lock.unlock();

    const jack_port_t* midi_in = session.ports()[static_cast<int>(OwnPort::midi_in)];
    session.devices().drop_the_gone(client, connections_of(client, midi_in));
    for (const std::string& port : session.take_changed_ports()) patcher_.forget_port(port);
    patcher_.patch(client, session.ports(),
                   [&](const std::string& port) { session.devices().admit(client, port, limits); });

    std::vector<std::string> keyboards;
    report_.devices.clear();
    for (const std::string& port : connections_of(client, midi_in)) {
      const std::string name = device_name(client, port);
      report_.devices.push_back({name, session.devices().admit(client, port, limits)});
      if (!is_midi_through(name)) keyboards.push_back(name);
    }
    log_keyboards(report_.keyboards, keyboards);
    report_.keyboards = std::move(keyboards);
  }

  void look_after(JackSession& session) {
    jack_client_t* const client = session.client();
    connect(session);

    const auto period_frames = static_cast<std::int32_t>(jack_get_buffer_size(client));
    if (session.link() && std::exchange(report_.period_frames, period_frames) != period_frames) {
      log_info(fmt::format("playing as JACK client {}, at {:.0f} Hz with {} frames a period",
                           jack_get_client_name(client), session.link()->sample_rate, period_frames));
    }
    report_.load = jack_cpu_load(client) / 100;
    report_.xruns += session.take_xruns();
    log_xruns();
    show({session.link(), report_});
  }

  void log_xruns() {
    if (report_.xruns == logged_xruns_ || !xrun_log_interval_.due(Clock::now())) return;
    log_warning(fmt::format("audio dropped out; xruns since the start: {}", report_.xruns));
    logged_xruns_ = report_.xruns;
  }

  void judge_priority(const JackSession& session) {
    priority_judged_ = true;
    if (!session.is_real_time()) log_warning("audio has no real-time priority and may drop out; see 'reedbar doctor'");
  }

  void explain_waiting(const std::string& cause) {
    if (std::exchange(waiting_cause_, cause) != cause) log_warning("waiting for JACK: " + cause);
  }

  void show(View view) {
    view.report.xruns = report_.xruns;
    const std::scoped_lock lock(mutex_);
    std::swap(view_, view);
  }

  // False once it is time to stop.
  bool pause(Clock::duration length) {
    std::unique_lock lock(mutex_);
    return !changed_.wait_for(lock, length, [this] { return stopping_; });
  }

  std::string name_;
  Patcher patcher_;
  AudioReport report_;
  std::string waiting_cause_;
  std::int32_t logged_xruns_ = 0;
  Interval xrun_log_interval_{1min};
  bool priority_judged_ = false;
  bool just_discarded_ = false;

  std::mutex mutex_;  // Guards the rest.
  std::condition_variable changed_;
  View view_;
  std::vector<Device> limits_;
  bool stopping_ = false;
  bool finished_ = false;
};

JackKeeper::JackKeeper(JackSettings settings, std::vector<Device> limits)
    : worker_(std::make_shared<Worker>(std::move(settings), std::move(limits))),
      thread_([worker = worker_] { worker->run(); }) {}

JackKeeper::~JackKeeper() {
  if (worker_->stop(1500ms)) {
    thread_.join();
  } else {
    thread_.detach();
  }
}

JackKeeper::View JackKeeper::view() const { return worker_->view(); }

void JackKeeper::limit_devices(std::vector<Device> limits) { worker_->limit_devices(std::move(limits)); }

}  // namespace reedbar::server
