#include "server/log.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "server/log_file.hpp"
#include "text/words.hpp"

namespace reedbar::server {
namespace {

// A terminal inherits JOURNAL_STREAM from the desktop session, so the variable alone proves nothing.
bool writes_to_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat errors {};
  return stream != nullptr && ::fstat(STDERR_FILENO, &errors) == 0 &&
         fmt::format("{}:{}", errors.st_dev, errors.st_ino) == stream;
}

void log(std::string_view priority, std::string_view kind, std::string_view line) {
  static const bool journal = writes_to_journal();
  const std::string in_full = fmt::format("{}: {}{}", program_invocation_short_name, kind, text::printable(line));
  std::fputs(((journal ? std::string(priority) + text::printable(line) : in_full) + '\n').c_str(), stderr);
  LogFile::add(in_full);
}

}  // namespace

void log_info(std::string_view line) { log(SD_INFO, "", line); }
void log_warning(std::string_view line) { log(SD_WARNING, "warning: ", line); }

}  // namespace reedbar::server
