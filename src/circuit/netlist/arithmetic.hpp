#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "circuit/formula/expression.hpp"
#include "circuit/netlist/words.hpp"

// Formulas as netlists write them.
namespace reedbar::circuit {

/// Where simulators disagree. It matters only for a negative x.
struct PowerRules {
  bool odd_powers_keep_sign = true;  // x^3, as in LTspice and PSpice. ngspice takes |x|.
  bool pwr_keeps_sign = false;       // pwr(x, y), as in ngspice.
  bool roots_are_zero = false;       // x^1.5, as in LTspice. The others take |x|.
};

/// What a formula's names mean where it stands. Names come in lower case.
class Vocabulary {
 public:
  Vocabulary() = default;
  Vocabulary(const Vocabulary&) = delete;
  Vocabulary& operator=(const Vocabulary&) = delete;
  virtual ~Vocabulary() = default;

  virtual std::optional<Expression> named(const std::string& name) = 0;
  virtual std::optional<Expression> called(const std::string& name, std::span<const Expression> arguments,
                                           const Word& place) = 0;
  virtual Expression volts_between(const Word& a, const Word& b, bool is_spice) = 0;
  virtual Expression amperes_through(const Word& source) = 0;
};

/// What all of one netlist's formulas share. The counts bound the work, however they call one another.
struct Arithmetic {
  PowerRules spice_rules;
  std::size_t terms = 0;
  std::size_t depth = 0;
  std::optional<Word> odd_power;  // The first whose sign was dropped.

  /// Throws text::InputError.
  Expression parse(const Word& formula, bool is_spice, Vocabulary& vocabulary);
};

/// Refuses an expression that has grown past the limits.
Expression within_limits(Expression expression, const Word& place);

Expression raised(const Expression& base, const Expression& exponent, const PowerRules& rules);

/// Without its fraction, whatever its sign.
Expression whole_part(const Expression& x);

/// Nothing if there is no such function for that many arguments.
std::optional<Expression> built_in_function(std::string_view name, std::span<const Expression> arguments,
                                            const PowerRules& rules);

}  // namespace reedbar::circuit
