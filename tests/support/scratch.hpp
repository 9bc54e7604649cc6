#pragma once

#include <string>
#include <string_view>

namespace reedbar::test {

/// A temporary folder that goes away with the test.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::string path(const std::string& name = "") const { return name.empty() ? folder_ : folder_ + '/' + name; }

  /// Makes the file and any folders on the way, and returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::string folder_;
};

/// A file's bytes; empty if it is missing.
std::string contents(const std::string& path);

}  // namespace reedbar::test
