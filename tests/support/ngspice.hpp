#pragma once

#include <string>
#include <vector>

namespace reedbar::test {

/// One analysis's results: a row for each frequency or time, and a column for each probe.
struct SpiceTable {
  std::vector<double> scale;
  std::vector<std::vector<double>> columns;
};

/// Runs the real ngspice at 300 K, so with Vt = 25.85 mV, unless the deck sets `.options temp= tnom=` itself.
/// `deck` has no title or `.end`; `analysis` is "op", "ac …", "dc …" or "tran …", whose results come evenly spaced.
/// Probes are real expressions without spaces, such as "v(out)" or "vdb(out)". Throws with ngspice's own words.
SpiceTable ngspice(const std::string& deck, const std::string& analysis, const std::vector<std::string>& probes);

}  // namespace reedbar::test
