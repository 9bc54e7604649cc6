#include "server/cards/card_events.hpp"

#include <poll.h>
#include <sys/inotify.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <system_error>
#include <utility>

namespace reedbar::server {

CardEvents::CardEvents(std::filesystem::path nodes)
    : nodes_(std::move(nodes)), changes_(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  sigset_t wanted;
  ::sigemptyset(&wanted);
  for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGCHLD}) ::sigaddset(&wanted, number);
  ::sigprocmask(SIG_BLOCK, &wanted, nullptr);
  signals_ = Descriptor(::signalfd(-1, &wanted, SFD_NONBLOCK | SFD_CLOEXEC));
  if (!signals_) throw std::system_error(errno, std::generic_category(), "cannot wait for signals");
}

CardEvents::Happened CardEvents::wait_until(Clock::time_point deadline, int also) {
  // The folder comes with the first card. Until it can be watched, the deadline does the waking.
  ::inotify_add_watch(changes_.get(), nodes_.c_str(), IN_CREATE | IN_DELETE | IN_ATTRIB);
  std::array<pollfd, 3> sources{{{signals_.get(), POLLIN, 0}, {changes_.get(), POLLIN, 0}, {also, POLLIN, 0}}};
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
  ::poll(sources.data(), sources.size(), std::max(0, static_cast<int>(wait.count())));

  Happened happened;
  for (signalfd_siginfo signal{}; ::read(signals_.get(), &signal, sizeof signal) > 0;) {
    happened.stop = happened.stop || signal.ssi_signo != SIGCHLD;
  }
  for (std::array<char, 4096> events{}; ::read(changes_.get(), events.data(), events.size()) > 0;) {
    happened.nodes_changed = true;
  }
  return happened;
}

}  // namespace reedbar::server
