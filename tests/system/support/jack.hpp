#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/process.hpp"

namespace reedbar::test {

/// A real jackd on the dummy driver, under a name of its own. It waits for its clients, so a busy machine makes it
/// late but does not lose a note.
class Jack {
 public:
  enum class Start { now, later };

  explicit Jack(Start when = Start::now);
  ~Jack();
  Jack(const Jack&) = delete;
  Jack& operator=(const Jack&) = delete;

  /// Returns once it takes clients.
  void start(int sample_rate = 48000, int period_frames = 512);

  /// Ends it with that signal. Destroy every Probe first.
  void stop(int signal);
  void signal(int number) const { server_->signal(number); }

  /// What it has printed, and its exit status if it has ended.
  std::string log();

  const std::string& name() const { return name_; }
  std::string environment() const { return "JACK_DEFAULT_SERVER=" + name_; }

  /// Runs one of JACK's tools against it.
  Outcome tool(std::vector<std::string> arguments) const;

  /// As jack_lsp sees it.
  bool connected(const std::string& source, const std::string& destination) const;

 private:
  std::string name_;
  int lock_ = -1;
  bool killed_ = false;
  std::optional<Process> server_;
};

}  // namespace reedbar::test
