#include "circuit/spice/step.hpp"

#include <span>
#include <string>

#include "text/words.hpp"

namespace reedbar::circuit {

std::optional<SteppedParameter> stepped_parameter(const Card& step, Draft& draft) {
  std::span<const Word> rest = std::span(step.words).subspan(1);
  const auto take = [&](std::string_view keyword) {
    if (rest.empty() || !text::equal_ignoring_case(rest[0].text, keyword)) return false;
    rest = rest.subspan(1);
    return true;
  };
  const bool by_ratio = take("oct") || take("dec");
  take("lin");
  if (!take("param") || rest.size() < 3) return std::nullopt;
  const Word name = rest[0];
  rest = rest.subspan(1);
  if (take("list")) return SteppedParameter{name, rest[rest.size() / 2]};

  const std::string from = "(" + std::string(rest[0].text) + ")", to = "(" + std::string(rest[1].text) + ")";
  const std::string middle = by_ratio ? "sqrt(" + from + "*" + to + ")" : "(" + from + "+" + to + ")/2";
  return SteppedParameter{name, {draft.keep(middle), rest[0].line, rest[0].column}};
}

}  // namespace reedbar::circuit
