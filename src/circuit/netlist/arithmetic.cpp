#include "circuit/netlist/arithmetic.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "circuit/netlist/draft.hpp"
#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/value.hpp"
#include "circuit/spice/number.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

Expression truth_of(const Expression& a) { return choice_of(a, 1.0, 0.0); }

struct Operator {
  std::string_view sign;
  int rank;
  Expression (*apply)(const Expression&, const Expression&);
};

using Operand = const Expression&;

// Longer signs come before those that they start with.
constexpr Operator operators[] = {
    {"||", 1, [](Operand a, Operand b) { return choice_of(a, 1.0, truth_of(b)); }},
    {"|", 1, [](Operand a, Operand b) { return choice_of(a, 1.0, truth_of(b)); }},
    {"&&", 2, [](Operand a, Operand b) { return choice_of(a, truth_of(b), 0.0); }},
    {"&", 2, [](Operand a, Operand b) { return choice_of(a, truth_of(b), 0.0); }},
    {"==", 3, [](Operand a, Operand b) { return choice_of(a - b, 0.0, 1.0); }},
    {"!=", 3, [](Operand a, Operand b) { return truth_of(a - b); }},
    {"<>", 3, [](Operand a, Operand b) { return truth_of(a - b); }},
    {"<=", 4, [](Operand a, Operand b) { return 1.0 - is_less(b, a); }},
    {">=", 4, [](Operand a, Operand b) { return 1.0 - is_less(a, b); }},
    {"<", 4, [](Operand a, Operand b) { return is_less(a, b); }},
    {">", 4, [](Operand a, Operand b) { return is_less(b, a); }},
    {"+", 5, [](Operand a, Operand b) { return a + b; }},
    {"-", 5, [](Operand a, Operand b) { return a - b; }},
    {"*", 6, [](Operand a, Operand b) { return a * b; }},
    {"/", 6, [](Operand a, Operand b) { return a / b; }},
    {"%", 6, [](Operand a, Operand b) { return a - b * whole_part(a / b); }},
};

class FormulaParser {
 public:
  FormulaParser(const Word& formula, bool is_spice, Vocabulary& vocabulary, Arithmetic& shared)
      : formula_(formula),
        rest_(formula.text),
        is_spice_(is_spice),
        rules_(is_spice ? shared.spice_rules : PowerRules{}),
        vocabulary_(vocabulary),
        shared_(shared) {}

  Expression whole() {
    Expression result = conditional();
    if (!at_end()) refuse_here("an operator");
    return result;
  }

 private:
  /// Counts one level of brackets, signs or calls for as long as it lives.
  class Level {
   public:
    Level(Arithmetic& shared, const Word& place) : shared_(shared) {
      enforce_limit(place, shared.depth + 1, limits::formula_nesting, "brackets and definitions within one another");
      enforce_limit(place, ++shared.terms, limits::formula_terms_in_all, "terms in all the formulas");
      ++shared.depth;
    }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --shared_.depth; }

   private:
    Arithmetic& shared_;
  };

  bool at_end() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n"), rest_.size()));
    return rest_.empty();
  }

  bool take(std::string_view sign) {
    if (at_end() || !rest_.starts_with(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  void expect(std::string_view sign) {
    if (!take(sign)) refuse_here(in_quotes(sign));
  }

  [[noreturn]] void refuse_here(const std::string& wanted) {
    refuse(formula_,
           in_quotes(formula_.text) + " lacks " + wanted + (at_end() ? " at its end" : " before " + in_quotes(rest_)));
  }

  Expression conditional() {
    const Level level(shared_, formula_);
    Expression condition = binary(1);
    if (!take("?")) return condition;
    const Expression then = conditional();
    expect(":");
    return within_limits(choice_of(condition, then, conditional()), formula_);
  }

  Expression binary(int least_rank) {
    Expression left = signed_power();
    while (!at_end()) {
      const auto* const next = std::ranges::find_if(operators, [&](auto& one) { return rest_.starts_with(one.sign); });
      if (next == std::end(operators) || next->rank < least_rank) break;
      take(next->sign);
      const Expression right = binary(next->rank + 1);
      if (next->sign == "/" && right.constant() == 0.0) refuse(formula_, in_quotes(formula_.text) + " divides by zero");
      left = within_limits(next->apply(left, right), formula_);
    }
    return left;
  }

  Expression signed_power() {
    const Level level(shared_, formula_);
    if (take("-")) return within_limits(-signed_power(), formula_);
    if (take("+")) return signed_power();
    if (take("!")) return within_limits(choice_of(signed_power(), 0.0, 1.0), formula_);
    Expression base = primary();
    while (take("**") || take("^")) {  // From left to right, as in ngspice: 2^3^2 is 64.
      const bool is_signed = !at_end() && rest_.find_first_of("-+!") == 0;
      const Expression exponent = is_signed ? signed_power() : primary();
      const bool is_odd = std::abs(std::fmod(exponent.constant().value_or(0), 2)) == 1;
      const bool drops_sign = is_odd && !rules_.odd_powers_keep_sign && !base.constant();
      if (drops_sign && !shared_.odd_power) shared_.odd_power = formula_;
      base = within_limits(raised(base, exponent, rules_), formula_);
    }
    return base;
  }

  Expression primary() {
    for (const std::string_view brackets : {"()", "{}", "''"}) {
      if (!take(brackets.substr(0, 1))) continue;
      Expression inside = conditional();
      expect(brackets.substr(1));
      return inside;
    }
    if (const auto value = number()) return *value;
    const std::string_view name = rest_.substr(0, rest_.find_first_of(" \t\n(){}',?:|&=!<>+-*/%^"));
    if (name.empty()) refuse_here("a value");
    rest_.remove_prefix(name.size());
    const std::string key = text::lower_case(name);
    if (take("(")) return key == "v" || key == "i" ? probe(key == "v") : call(key);
    if (auto value = vocabulary_.named(key)) return *value;
    if (key == "pi") return std::numbers::pi;
    if (key == "e") return std::numbers::e;
    refuse(formula_, in_quotes(name) + " is not a number, and no .param defines it");
  }

  std::optional<double> number() {
    const std::string_view before = rest_;
    const auto by_spice = take_spice_number(rest_);
    if (is_spice_ || !by_spice) return by_spice;
    const std::string_view word = before.substr(0, before.size() - rest_.size());
    for (const std::string_view unit : {"", "Ω", "F", "H", "V", "A", "s", "Hz"}) {
      if (const auto value = parse_value(word, unit)) return value;
    }
    refuse(formula_, in_quotes(word) + " is not a number");
  }

  Word name_in_probe() {
    const std::size_t bracket = at_end() || !rest_.starts_with("Net-(") ? 0 : rest_.find(')') + 1;
    const std::string_view name = rest_.substr(0, rest_.find_first_of(" \t\n,)", bracket));
    if (name.empty()) refuse_here("a name");
    rest_.remove_prefix(name.size());
    return {name, formula_.line, formula_.column};
  }

  Expression probe(bool of_volts) {
    const Word first = name_in_probe();
    const Word second = of_volts && take(",") ? name_in_probe() : Word{"0"};
    expect(")");
    return of_volts ? vocabulary_.volts_between(first, second, is_spice_) : vocabulary_.amperes_through(first);
  }

  Expression call(const std::string& name) {
    std::vector<Expression> arguments;
    while (!take(")")) {
      if (!arguments.empty()) expect(",");
      arguments.push_back(conditional());
    }
    auto result = vocabulary_.called(name, arguments, formula_);
    if (!result) result = built_in_function(name, arguments, rules_);
    if (result) return within_limits(*result, formula_);
    const bool has_memory = name == "ddt" || name == "idt" || name == "sdt" || name == "delay" || name == "laplace";
    refuse(formula_, has_memory ? in_quotes(name) + " cannot be simulated here; build it from a capacitor or a coil"
                                : "there is no function " + in_quotes(name) + " that takes these arguments");
  }

  Word formula_;
  std::string_view rest_;
  bool is_spice_;
  PowerRules rules_;
  Vocabulary& vocabulary_;
  Arithmetic& shared_;
};

}  // namespace

Expression within_limits(Expression expression, const Word& place) {
  enforce_limit(place, expression.size(), limits::formula_terms, "terms in one formula");
  enforce_limit(place, expression.depth(), limits::formula_depth, "steps in a row in one formula");
  if (!std::isfinite(expression.constant().value_or(0))) refuse(place, in_quotes(place.text) + " has no finite value");
  return expression;
}

Expression Arithmetic::parse(const Word& formula, bool is_spice, Vocabulary& vocabulary) {
  return FormulaParser(formula, is_spice, vocabulary, *this).whole();
}

}  // namespace reedbar::circuit
