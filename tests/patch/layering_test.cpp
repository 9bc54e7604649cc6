#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"
#include "text/words.hpp"

using namespace reedbar;

namespace {

// As docs/architecture.md lists them.
const std::vector<std::string> layers{"text",        "dsp",     "circuit", "piano",   "effects",
                                      "engine",      "formats", "patch",   "stage",   "files",
                                      "calibration", "server",  "page",    "browser", "cli"};

std::ptrdiff_t layer_of(std::string_view path) {
  return std::ranges::find(layers, path.substr(0, path.find('/'))) - layers.begin();
}

bool needs_a_machine(std::string_view header) {
  for (const std::string_view library : {"Eigen/", "xsimd/", "fmt/", "toml++/", "readerwriterqueue/", "pugixml.hpp"}) {
    if (header.starts_with(library)) return false;
  }
  return header.find_first_of("./") != std::string_view::npos || header == "filesystem" || header == "fstream" ||
         header == "iostream" || header == "thread";
}

/// The include lines of a file under src/ that break the layering.
std::string wrong_includes(const std::string& file, std::string_view source) {
  std::string wrong;
  for (const std::string_view line : text::split(source, '\n')) {
    if (!line.starts_with("#include ")) continue;
    const std::string_view header = line.substr(10, line.find_first_of("\">", 10) - 10);
    const bool allowed = line[9] == '"' ? layer_of(header) <= layer_of(file)
                                        : layer_of(file) > layer_of("stage") || !needs_a_machine(header);
    if (!allowed) wrong.append(line) += '\n';
  }
  return wrong;
}

}  // namespace

TEST_CASE("A folder includes only those above it, and none up to the stage knows of the disk, JACK, LV2 or sockets") {
  const std::filesystem::path root = test::source_path("src");
  int files = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (entry.path().extension() != ".cpp" && entry.path().extension() != ".hpp") continue;
    const std::string file = entry.path().lexically_relative(root);
    CAPTURE(file);
    CHECK(layer_of(file) < std::ssize(layers));
    CHECK(wrong_includes(file, test::contents(entry.path())).empty());
    ++files;
  }
  CHECK(files > 200);

  for (const std::string line :
       {"\"files/disk.hpp\"", "\"catalogue.hpp\"", "<filesystem>", "<jack/jack.h>", "<unistd.h>"}) {
    CHECK(!wrong_includes("stage/stage.cpp", "#include " + line).empty());
  }
}
