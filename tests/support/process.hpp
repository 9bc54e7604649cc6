#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "support/scratch.hpp"

namespace reedbar::test {

struct Command {
  std::vector<std::string> arguments;         // The program first; it is looked for on PATH.
  std::vector<std::string> environment = {};  // NAME=VALUE sets, and NAME alone unsets.
  std::string input = "/dev/null";            // The file for standard input; empty to close it.
};

/// A child process that never outlives the test, even one that crashes.
class Process {
 public:
  explicit Process(const Command& command);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  int id() const { return id_; }
  void signal(int number) const;

  /// The exit status, or 128 plus the signal that ended it; nothing if it is still running after `seconds`.
  std::optional<int> wait(double seconds);

  std::string output() const { return contents(logs_.path("output")); }
  std::string errors() const { return contents(logs_.path("errors")); }

 private:
  Scratch logs_;
  int id_ = -1;
  std::optional<int> status_;
};

struct Outcome {
  int status;
  std::string output;
  std::string errors;
};

/// Runs a command to its end. Throws if that takes more than five minutes.
Outcome run(const Command& command);

/// Runs the built `reedbar` with those arguments.
Outcome run_reedbar(std::vector<std::string> arguments);

/// Polls until the condition holds, or returns false after `seconds`.
bool eventually(const std::function<bool()>& condition, double seconds = 20);

}  // namespace reedbar::test
