#include "server/cards/jackd.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "server/timing.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

// A jackd whose card has gone may never finish stopping, and the player is waiting.
constexpr std::chrono::milliseconds patience_before_killing{400};

constexpr std::size_t max_complaint_bytes = 200;
constexpr int status_of_missing_program = 127;

[[noreturn]] void become(const std::vector<char*>& arguments, int output) {
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::setpgid(0, 0);  // A Ctrl-C is for us, and we stop it in turn.
  ::dup2(output, STDOUT_FILENO);
  ::dup2(output, STDERR_FILENO);
  ::execvp(arguments[0], arguments.data());
  ::_exit(status_of_missing_program);
}

bool is_complaint(std::string_view line) {
  const std::string words = text::lower_case(line);
  const auto has = [&](const char* part) { return words.find(part) != std::string::npos; };
  const bool is_harmless = has("lock down") || has("real-time scheduling");
  return !is_harmless && (has("cannot") || has("error") || has("already") || has("fail") || has("could not"));
}

}  // namespace

Jackd::Jackd(const std::vector<std::string>& command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "no pipe for jackd");
  }
  output_ = Descriptor(ends[0]);
  const Descriptor its_end(ends[1]);
  // Neither may wait for the other: jackd prints from its audio thread.
  for (const int end : ends) ::fcntl(end, F_SETFL, O_NONBLOCK);
  id_ = ::fork();
  if (id_ == 0) become(arguments, its_end.get());
  if (id_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start jackd");
}

Jackd::~Jackd() {
  if (status_) return;
  ::kill(id_, SIGTERM);
  for (const auto limit = Clock::now() + patience_before_killing; Clock::now() < limit;) {
    pollfd printed{output(), POLLIN, 0};
    ::poll(&printed, 1, 10);
    if (ending()) return;
  }
  ::kill(id_, SIGKILL);
  reap(0);
}

bool Jackd::reap(int options) {
  if (int status = 0; !status_ && ::waitpid(id_, &status, options) == id_) status_ = status;
  return status_.has_value();
}

void Jackd::pass_on_output() {
  std::array<char, 1 << 16> bytes;  // All that a pipe holds.
  const ssize_t count = output_ ? ::read(output(), bytes.data(), bytes.size()) : -1;
  if (count == 0) output_ = Descriptor();
  for (ssize_t i = 0; i < count; ++i) {
    if (bytes[i] != '\n' && line_.size() < max_complaint_bytes) line_ += bytes[i];
    if (bytes[i] != '\n') continue;
    if (!line_.empty()) std::fputs(("jackd: " + text::printable(line_) + '\n').c_str(), stderr);
    if (complaint_.empty() && is_complaint(line_)) complaint_ = line_;  // The later ones only follow from it.
    line_.clear();
  }
}

std::optional<std::string> Jackd::ending() {
  reap(WNOHANG);
  pass_on_output();
  if (!status_) return std::nullopt;
  const int status = *status_;
  if (WIFSIGNALED(status)) return fmt::format("was ended by signal {}", WTERMSIG(status));
  if (WEXITSTATUS(status) == status_of_missing_program) return "could not be run; install the package jackd2";
  const bool has_cause = WEXITSTATUS(status) != 0 && !complaint_.empty();
  return fmt::format("ended with status {}{}", WEXITSTATUS(status), has_cause ? ": " + complaint_ : "");
}

}  // namespace reedbar::server
