#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/descriptor.hpp"

namespace reedbar::server {

/// jackd as a child process, which never outlives this object or this program. What it prints is passed on.
class Jackd {
 public:
  explicit Jackd(const std::vector<std::string>& command);
  ~Jackd();
  Jackd(const Jackd&) = delete;
  Jackd& operator=(const Jackd&) = delete;

  int id() const { return id_; }

  /// Readable when it has printed something or ended; then call ending().
  int output() const { return output_.get(); }

  /// Nothing while it lives; then such as "ended with status 255: ALSA: cannot set period size".
  std::optional<std::string> ending();

 private:
  void pass_on_output();
  bool reap(int options);

  int id_ = -1;
  Descriptor output_;
  std::string line_, complaint_;
  std::optional<int> status_;
};

}  // namespace reedbar::server
