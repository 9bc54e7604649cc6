#include "text/input_error.hpp"

#include <utility>

#include "text/words.hpp"

namespace reedbar::text {

std::string located(const Place& place, const std::string& message) {
  std::string prefix = place.file;
  if (place.line > 0) {
    prefix += (prefix.empty() ? "line " : ":") + std::to_string(place.line);
    if (place.column > 0) prefix += ":" + std::to_string(place.column);
  }
  return printable(prefix.empty() ? message : prefix + ": " + message);
}

InputError::InputError(Place place, std::string cause)
    : std::runtime_error(located(place, cause)), place_(std::move(place)), cause_(std::move(cause)) {}

InputError::InputError(std::string cause) : InputError(Place{}, std::move(cause)) {}

}  // namespace reedbar::text
