#include "support/process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <stdexcept>
#include <thread>

#include "support/paths.hpp"

namespace reedbar::test {
namespace {

std::vector<std::string> environment_with(const std::vector<std::string>& changes) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  for (const std::string& change : changes) {
    const std::string prefix = change.substr(0, change.find('=')) + '=';
    std::erase_if(entries, [&](const std::string& entry) { return entry.starts_with(prefix); });
    if (change.starts_with(prefix)) entries.push_back(change);
  }
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::transform(strings.begin(), strings.end(), pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

void redirect(int descriptor, const std::string& file, int flags) {
  const int opened = ::open(file.c_str(), flags, 0600);
  if (opened == descriptor) return;
  ::dup2(opened, descriptor);
  ::close(opened);
}

}  // namespace

Process::Process(const Command& command) {
  // Everything is made before the fork: the child of a threaded program may not allocate.
  auto arguments = command.arguments;
  auto environment = environment_with(command.environment);
  const auto argv = pointers_to(arguments);
  const auto envp = pointers_to(environment);
  const std::string output_file = logs_.path("output");
  const std::string errors_file = logs_.path("errors");
  id_ = ::fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + arguments[0]);
  if (id_ > 0) return;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  redirect(STDOUT_FILENO, output_file, O_WRONLY | O_CREAT);
  redirect(STDERR_FILENO, errors_file, O_WRONLY | O_CREAT);
  if (command.input.empty()) {
    ::close(STDIN_FILENO);
  } else {
    redirect(STDIN_FILENO, command.input, O_RDONLY);
  }
  ::execvpe(argv[0], argv.data(), envp.data());
  ::_exit(127);
}

Process::~Process() {
  signal(SIGTERM);
  if (wait(5)) return;
  signal(SIGKILL);
  wait(5);
}

void Process::signal(int number) const {
  if (!status_) ::kill(id_, number);
}

std::optional<int> Process::wait(double seconds) {
  eventually(
      [&] {
        int status = 0;
        if (!status_ && ::waitpid(id_, &status, WNOHANG) == id_) {
          status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
        return status_.has_value();
      },
      seconds);
  return status_;
}

Outcome run(const Command& command) {
  Process process(command);
  const auto status = process.wait(300);
  if (!status) throw std::runtime_error(command.arguments[0] + " did not finish");
  return {*status, process.output(), process.errors()};
}

Outcome run_reedbar(std::vector<std::string> arguments) {
  const Scratch home;  // The developer's own presets and configuration have no say.
  arguments.insert(arguments.begin(), build_path("src/reedbar"));
  return run({arguments, {"HOME=" + home.path(), "XDG_STATE_HOME", "XDG_CONFIG_HOME", "STATE_DIRECTORY"}});
}

bool eventually(const std::function<bool()>& condition, double seconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!condition()) {
    if (std::chrono::steady_clock::now() >= deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return true;
}

}  // namespace reedbar::test
