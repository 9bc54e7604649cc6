#include "server/cards/report.hpp"

#include <fstream>

#include "text/words.hpp"

namespace reedbar::server {

std::string report_text(const CardReport& report) {
  std::string lines = text::printable(report.playing) + '\n' + text::printable(report.summary) + '\n';
  for (const std::string& problem : report.problems) lines += text::printable(problem) + '\n';
  return lines;
}

std::optional<CardReport> read_card_report(const std::filesystem::path& folder) {
  std::ifstream file(folder / card_report_name);
  CardReport report;
  if (!std::getline(file, report.playing) || !std::getline(file, report.summary)) return std::nullopt;
  for (std::string line; std::getline(file, line);) report.problems.push_back(line);
  return report;
}

}  // namespace reedbar::server
