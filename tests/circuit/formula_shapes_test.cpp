#include <algorithm>
#include <cmath>
#include <random>
#include <string>

#include "circuit/formula/shape.hpp"
#include "circuit/solver_bench.hpp"

using namespace reedbar;
using namespace reedbar::test;
using circuit::Expression;
using circuit::Operation;

namespace {

circuit::Formula formula_of(const Expression& law) { return circuit::Formula::compile(law, 1).value(); }

double value_at(const circuit::Formula& formula, double input) {
  double slope = 0;
  return formula.evaluate(&input, &slope);
}

}  // namespace

TEST_CASE("seeded formulas that are taken for three straight lines are those lines") {
  std::mt19937 random(7);
  const auto number = [&] { return static_cast<double>(random() % 2001) / 200 - 5; };
  int recognised = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const Expression x = Expression::variable(0);
    Expression law = number() * x + number();
    for (auto corners = 1 + random() % 3; corners > 0; --corners) {
      const Expression line = random() % 2 == 0 ? number() * x + number() : Expression(number());
      const auto form = random() % 4;
      law = form == 0   ? minimum(law, line)
            : form == 1 ? maximum(line, law)
            : form == 2 ? function_of(Operation::abs, law) - line
                        : law + number() * maximum(x - number(), 0.0);
    }
    const circuit::Formula formula = formula_of(law);
    const auto ramps = circuit::as_ramps(formula);
    if (!ramps) continue;
    ++recognised;
    double worst = 0;
    for (int i = -60; i <= 60; ++i) {
      const double at = i * std::abs(i) / 100.0;
      const double on_lines = ramps->offset + ramps->slope * at +
                              ramps->low_slope * std::min(at - ramps->low_corner, 0.0) +
                              ramps->high_slope * std::max(at - ramps->high_corner, 0.0);
      worst = std::max(worst, std::abs(on_lines - value_at(formula, at)));
    }
    CHECK(worst < 1e-9);
  }
  CHECK(recognised > 150);
}

TEST_CASE("a curve, a jump or a third corner is not taken for straight lines") {
  const Expression x = Expression::variable(0);
  CHECK(circuit::as_ramps(formula_of(circuit::clamped(x, -1.0, 1.0))));
  CHECK_FALSE(circuit::as_ramps(formula_of(maximum(x, 0.0) * x)));
  CHECK_FALSE(circuit::as_ramps(formula_of(is_less(x, 1.0))));
  CHECK_FALSE(circuit::as_ramps(formula_of(function_of(Operation::abs, circuit::clamped(x, -1.0, 1.0)))));
  CHECK(circuit::is_lone_tanh(formula_of(3.0 * function_of(Operation::tanh, 2.0 * x - 1.0) + 4.0)));
  CHECK_FALSE(circuit::is_lone_tanh(formula_of(x * function_of(Operation::tanh, x))));
}

TEST_CASE("a softplus that is written not to overflow takes one step, and keeps its value") {
  const Expression x = Expression::variable(0), drive = 3.0 * x + 1.0;
  const auto written = [&](const Expression& ramped) {
    const Expression tail = function_of(Operation::exp, -function_of(Operation::abs, drive));
    return formula_of(maximum(ramped, 0.0) + function_of(Operation::log, 1.0 + tail));
  };
  CHECK(written(drive).steps().size() == 1);
  for (const double at : {-5.0, -0.4, 0.0, 0.7, 9.0}) {
    CHECK_THAT(value_at(written(drive), at), WithinAbs(std::log1p(std::exp(3 * at + 1)), 1e-12));
    const double other = std::max(3 * at + 2, 0.0) + std::log1p(std::exp(-std::abs(3 * at + 1)));
    CHECK_THAT(value_at(written(3.0 * x + 2.0), at), WithinAbs(other, 1e-12));
  }
}

TEST_CASE("a sign is worked out beforehand only for what cannot be negative") {
  const Expression x = Expression::variable(0), ramp = maximum(x, 0.0);
  CHECK(is_less(ramp + 1e-12, 0.0).constant() == 0.0);
  for (const Expression& may_be : {ramp - 1.0, ramp + -1.0, minimum(x, 1.0), ramp * x, -2.0 * (ramp + 1.0)}) {
    CHECK_FALSE(is_less(may_be, 0.0).constant());
  }
}

TEST_CASE("the sparse solver plays shaped formulas, and those of many inputs, as the dense one does") {
  const std::string law =
      GENERATE("0.3+tanh(0.5-40*v(a))", "tanh(v(a)/20)", "uramp(v(a)-0.2)", "min(max(3*v(a),-1),0.4)",
               "v(a)-abs(v(a)+0.1)/2", "v(a)*v(b)+v(c)*v(in)*v(out)", "v(a)*tanh(v(b)+v(c)*v(in))");
  INFO(law);
  check_solvers_agree(deck_of("R1 in a 1k\nC1 a 0 10n\nR2 a b 10k\nC2 b 0 10n\nR3 b c 10k\nC3 c 0 10n\nR9 out 0 1k\n"
                              "C9 out 0 10n\nB1 0 out I=1m*(" +
                              law + ")"),
                      loud_pair(1));
}

TEST_CASE("a Schmitt trigger made of a formula flips only at its thresholds, and then rests on a rail") {
  const std::string law = GENERATE("4*tanh(1e5*v(p,in))", "4*tanh(1e5*(v(p)-v(in)))", "max(min(1e5*v(p,in),4),-4)",
                                   "max(min(1e5*(v(p)-v(in)),4),-4)");
  const circuit::Solver solver = GENERATE(circuit::Solver::sparse, circuit::Solver::condensed);
  CAPTURE(law, solver);
  circuit::Simulator simulator(deck_of("B1 out 0 V=" + law + "\nR1 out p 100k\nR2 p 0 30k"),
                               {.oversampling = 1, .solver = solver});
  REQUIRE(simulator.solver() == solver);
  Audio in =
      mixed(mixed(sine(220, 0.7, 0.05, bench_rate), sine(5310, 0.5, 0.05, bench_rate)), noise(0.2, 0.05, bench_rate));
  in.insert(in.begin(), 2);
  in.resize(in.size() + 480);
  Audio out = in;
  simulator.process(out.data(), static_cast<int>(out.size()));
  constexpr float threshold_volts = 4 * 30.0F / 130;
  float wanted = 0;
  int flips = 0, wrong = 0;
  for (std::size_t i = 0; i < in.size(); ++i) {
    const float next = std::abs(in[i]) > threshold_volts ? std::copysign(4.0F, -in[i]) : wanted;
    flips += static_cast<int>(next != wanted);
    wanted = next;
    wrong += static_cast<int>(std::abs(out[i] - wanted) > 0.01);
  }
  CHECK(flips > 15);
  CHECK(wrong == 0);
}
