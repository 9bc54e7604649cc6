#include "system/support/jack.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <stdexcept>

namespace reedbar::test {

// JACK has room for eight names on a machine, and one whose server was killed is freed only by using it again. So
// tests share a few names, each behind a lock.
Jack::Jack(Start when) {
  const auto take_a_name = [this] {
    for (int number = 0; number < 4; ++number) {
      name_ = "reedbar-test-" + std::to_string(number);
      const auto file = std::filesystem::temp_directory_path() / (name_ + '-' + std::to_string(::getuid()) + ".lock");
      lock_ = ::open(file.c_str(), O_CREAT | O_RDONLY | O_CLOEXEC, 0600);
      if (::flock(lock_, LOCK_EX | LOCK_NB) == 0) return true;
      ::close(lock_);
    }
    return false;
  };
  if (!eventually(take_a_name, 300)) throw std::runtime_error("every JACK server name is in use");
  if (when == Start::now) start();
}

Jack::~Jack() {
  try {
    if (killed_) start();  // To stop it properly, which frees its name and its shared memory.
    if (server_) signal(SIGCONT);
  } catch (const std::runtime_error&) {
    server_.reset();
  }
  server_.reset();
  ::close(lock_);
}

void Jack::start(int sample_rate, int period_frames) {
  server_.emplace(
      Command{{"jackd", "--name", name_, "--no-realtime", "--sync", "--timeout", "200", "--port-max", "64", "-d",
               "dummy", "--rate", std::to_string(sample_rate), "--period", std::to_string(period_frames)},
              {"JACK_NO_AUDIO_RESERVATION=1"}});
  killed_ = false;
  const auto has_ports = [this] { return tool({"jack_lsp"}).output.find("system:playback_2") != std::string::npos; };
  if (!eventually([&] { return server_->wait(0.05) || has_ports(); }) || server_->wait(0)) {
    throw std::runtime_error("jackd did not start: " + server_->errors());
  }
}

void Jack::stop(int signal) {
  server_->signal(signal);
  server_->wait(20);
  server_.reset();
  killed_ = signal == SIGKILL;
}

std::string Jack::log() {
  const auto status = server_->wait(0);
  return server_->errors() + (status ? "jackd ended with status " + std::to_string(*status) : "");
}

Outcome Jack::tool(std::vector<std::string> arguments) const {
  return run({std::move(arguments), {environment(), "JACK_NO_START_SERVER=1"}});
}

bool Jack::connected(const std::string& source, const std::string& destination) const {
  return tool({"jack_lsp", "--connections", source}).output.find("   " + destination + '\n') != std::string::npos;
}

}  // namespace reedbar::test
