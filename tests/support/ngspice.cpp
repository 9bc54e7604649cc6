#include "support/ngspice.hpp"

#include <sstream>
#include <stdexcept>

#include "support/process.hpp"

namespace reedbar::test {

SpiceTable ngspice(const std::string& deck, const std::string& analysis, const std::vector<std::string>& probes) {
  const Scratch scratch;
  std::ostringstream script;
  script << "reference\n" << (deck.find("tnom") == std::string::npos ? ".options temp=26.83 tnom=26.83\n" : "");
  script << deck << "\n.control\nset num_threads=1\nset wr_singlescale\nset numdgt=12\n" << analysis << '\n';
  if (analysis.starts_with("tran")) script << "linearize\n";
  script << "wrdata " << scratch.path("table");
  for (const std::string& probe : probes) script << ' ' << probe;
  script << "\nquit\n.endc\n.end\n";
  const Outcome outcome = run({{"ngspice", "-n", "-b", scratch.write("deck.cir", script.str())}});

  SpiceTable table{{}, std::vector<std::vector<double>>(probes.size())};
  std::istringstream rows(contents(scratch.path("table")));
  for (double scale = 0; rows >> scale;) {
    table.scale.push_back(scale);
    for (auto& column : table.columns) rows >> column.emplace_back();
  }
  if (outcome.status == 127) throw std::runtime_error("ngspice is not installed");
  if (table.scale.empty() || outcome.errors.find("aborted") != std::string::npos) {
    throw std::runtime_error("ngspice failed:\n" + outcome.output + outcome.errors);
  }
  return table;
}

}  // namespace reedbar::test
