#include "server/log.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>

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

void log(std::string_view journal_prefix, std::string_view terminal_prefix, std::string_view line) {
  static const bool journal = writes_to_journal();
  std::fputs(fmt::format("{}{}\n", journal ? journal_prefix : terminal_prefix, text::printable(line)).c_str(), stderr);
}

}  // namespace

void log_info(std::string_view line) { log(SD_INFO, "reedbar: ", line); }
void log_warning(std::string_view line) { log(SD_WARNING, "reedbar: warning: ", line); }

}  // namespace reedbar::server
