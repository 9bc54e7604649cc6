#include "server/configuration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "files/disk.hpp"
#include "files/folders.hpp"
#include "server/configuration_keys.hpp"
#include "server/toml_statements.hpp"
#include "text/decode.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

constexpr std::size_t max_listed_problems = 20;

/// Reads parsed TOML, whose line 1 is `lines_before` further down in the file.
void read_tables(const toml::table& tables, int lines_before, Settings& into) {
  for (const auto& [heading, entries] : tables) {
    const std::string section = require_section(heading, entries);
    for (const auto& [key, node] : *entries.as_table()) {
      const std::string warning = read_entry(section, key, node, into);
      if (warning.empty() || into.problems.size() >= max_listed_problems) continue;
      const text::Place place = formats::place_of(key.source());
      into.problems.push_back(text::located({place.file, place.line + lines_before}, warning));
    }
  }
}

void resolve_paths(StartingSound& sound, const std::filesystem::path& file) {
  for (std::string& path : sound.paths.items) {
    if (!path.empty()) path = file.parent_path() / path;
  }
}

// FNV-1a, which unlike std::hash stays the same from one build to the next.
std::string edition_of(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

/// Reads a faulty file one statement at a time, each under its heading, and skips those that fail.
class Salvage {
 public:
  Salvage(const std::filesystem::path& file, const text::InputError& first_fault)
      : file_(file.string()), first_fault_(first_fault) {}

  Settings read(std::string_view source) {
    for (const TomlStatement& statement : toml_statements(source)) {
      statement.is_heading() ? read_heading(statement) : read_key(statement);
    }
    // Some faults show only in the whole file, such as a heading that stands twice.
    if (!first_fault_listed_) settings_.problems.insert(settings_.problems.begin(), first_fault_.what());
    if (network_in_doubt_) {
      settings_.network.listen.reset();
      settings_.network.allow.clear();
      settings_.network.lan = false;
      settings_.problems.push_back(text::located({file_}, "[network] has a fault, so only this machine is let in"));
    }
    return settings_;
  }

 private:
  void read_heading(const TomlStatement& statement) {
    section_ = text::lower_case(statement.name());
    heading_ = '[' + section_ + ']';
    heading_is_faulty_ = !attempt(statement, "", "skipped, with the lines under it");
  }

  void read_key(const TomlStatement& statement) {
    const std::string name = text::lower_case(statement.name());
    if (heading_is_faulty_) {
      network_in_doubt_ = network_in_doubt_ || is_network_key(name);
    } else if (keys_read_.contains({section_, name})) {
      skip(statement, text::in_quotes(name) + " is given twice (skipped)");
    } else if (attempt(statement, heading_, "skipped")) {
      keys_read_.emplace(section_, name);
    }
  }

  bool attempt(const TomlStatement& statement, const std::string& heading, std::string_view outcome) {
    const int lines_before = statement.line - 2;
    try {
      Settings tried = settings_;  // An inline table may fail halfway.
      read_tables(formats::parse_toml(heading + '\n' + std::string(statement.text) + '\n', file_), lines_before, tried);
      settings_ = std::move(tried);
      return true;
    } catch (const text::InputError& error) {
      // The parser's own words name no key. The value is left out, since it may be the PIN.
      const bool is_named = statement.name().empty() || error.cause().find(statement.name()) != std::string::npos;
      const std::string key = is_named ? "" : text::in_quotes(statement.name()) + ": ";
      skip(statement, fmt::format("{}{} ({})", key, error.cause(), outcome));
      return false;
    }
  }

  void skip(const TomlStatement& statement, const std::string& cause) {
    const std::string name = text::lower_case(statement.name());
    const bool is_network = section_ == "network" || name.starts_with("network") || is_network_key(name);
    network_in_doubt_ = network_in_doubt_ || is_network;
    first_fault_listed_ = first_fault_listed_ || statement.line <= first_fault_.place().line;
    if (settings_.problems.size() >= max_listed_problems) return;
    settings_.problems.push_back(text::located({file_, statement.line}, cause));
  }

  std::string file_;
  const text::InputError& first_fault_;
  Settings settings_{.faulty = true};
  std::string heading_, section_;
  std::set<std::pair<std::string, std::string>> keys_read_;
  bool heading_is_faulty_ = false;
  bool first_fault_listed_ = false;
  bool network_in_doubt_ = false;
};

Settings defaults_after(const text::InputError& error) {
  return {.problems = {std::string(error.what()) + " (the defaults apply)"}, .faulty = true};
}

}  // namespace

Settings parse_configuration(std::string_view bytes, const std::filesystem::path& file, OnFault on_fault) {
  Settings settings;
  try {
    read_tables(formats::parse_toml(bytes, file.string()), 0, settings);
  } catch (const text::InputError& fault) {
    if (on_fault == OnFault::stop) throw;
    try {
      settings = Salvage(file, fault).read(text::decode(bytes, file.string()));
    } catch (const text::InputError& no_text) {
      settings = defaults_after(no_text);
    }
  }
  StartingSound& sound = settings.configured_sound;
  resolve_paths(sound, file);
  if (!sound.set_list.empty() || !sound.preset.empty() || !sound.values.empty()) sound.edition = edition_of(bytes);
  return settings;
}

std::filesystem::path configuration_file(const std::string& given) {
  if (!given.empty()) return given;
  const std::filesystem::path folder = files::default_config_folder();
  std::error_code ignored;
  return !folder.empty() && std::filesystem::exists(folder / "config.toml", ignored) ? folder / "config.toml" : "";
}

Settings read_configuration(const std::filesystem::path& file, OnFault on_fault) try {
  return file.empty() ? Settings{}
                      : parse_configuration(files::read_bytes(file, text::max_document_bytes), file, on_fault);
} catch (const text::InputError& unreadable) {
  if (on_fault == OnFault::stop) throw;
  return defaults_after(unreadable);
}

IpAddress require_address(std::string_view word) {
  if (const auto address = IpAddress::parse(word == "localhost" ? "127.0.0.1" : text::trimmed(word))) return *address;
  throw text::InputError(text::in_quotes(word) + " is not an IP address such as 127.0.0.1, 0.0.0.0 or ::");
}

Subnet require_subnet(std::string_view word) {
  if (const auto subnet = Subnet::parse(text::trimmed(word))) return *subnet;
  throw text::InputError(text::in_quotes(word) + " is not an address or a subnet such as 192.168.1.0/24");
}

std::string require_client_name(std::string_view word) {
  constexpr std::size_t max_bytes = 60;  // JACK's 63, less the "-01" that it adds to a second client of a name.
  if (!word.empty() && word.size() <= max_bytes && word.find(':') == std::string_view::npos) return std::string(word);
  throw text::InputError(text::in_quotes(word) + " will not do for JACK: a name has 1 to 60 characters and no colon");
}

}  // namespace reedbar::server
