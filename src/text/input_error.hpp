#pragma once

#include <stdexcept>
#include <string>

namespace reedbar::text {

/// Where a piece of input came from. Lines and columns count from 1; 0 means unknown.
struct Place {
  std::string file;
  int line = 0;
  int column = 0;
};

/// "file:line:column: message" as one printable line, leaving out what is unknown.
std::string located(const Place& place, const std::string& message);

/// Something that the user gave us cannot be used. what() is the one line to show them.
class InputError : public std::runtime_error {
 public:
  InputError(Place place, std::string cause);
  explicit InputError(std::string cause);

  const Place& place() const noexcept { return place_; }
  const std::string& cause() const noexcept { return cause_; }

 private:
  Place place_;
  std::string cause_;
};

}  // namespace reedbar::text
