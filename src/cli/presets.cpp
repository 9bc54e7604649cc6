#include <fmt/core.h>

#include "cli/commands.hpp"
#include "files/folders.hpp"
#include "server/disk_host.hpp"
#include "stage/preset_library.hpp"
#include "text/words.hpp"

namespace reedbar::cli {

int list_presets(const std::string& state_dir) {
  server::DiskHost host(files::state_folder(state_dir));
  const stage::PresetLibrary library(host);
  int program = 0;
  for (const std::string& name : library.names()) {
    fmt::print("{:3}  {:22}  {}\n", program++, text::printable(name), text::printable(library.find(name)->description));
  }
  return 0;
}

}  // namespace reedbar::cli
