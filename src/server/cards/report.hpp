#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace reedbar::server {

/// How things stand with reedbar-jack, for the server's log and the doctor.
struct CardReport {
  std::string playing;                // The card's id; empty while there is no sound.
  std::string summary;                // "playing through Device", or why not.
  std::vector<std::string> problems;  // With jack.conf, or with the cards that were passed over.

  bool operator==(const CardReport&) const = default;
};

inline constexpr const char* card_report_name = "status";

std::string report_text(const CardReport& report);

/// From the service's RuntimeDirectory, which systemd removes as it stops. Nothing if there is none.
std::optional<CardReport> read_card_report(const std::filesystem::path& folder = "/run/reedbar-jack");

}  // namespace reedbar::server
