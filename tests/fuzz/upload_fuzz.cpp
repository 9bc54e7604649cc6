#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "stage/upload.hpp"
#include "text/input_error.hpp"

using namespace reedbar;

namespace {

/// An empty state folder that keeps nothing, and stops at a file that would land anywhere else.
class WatchfulHost final : public stage::Host {
 public:
  void write(const std::string& folder, const std::string& name, std::string_view /*bytes*/) override {
    const auto path = (std::filesystem::path(folder) / name).lexically_normal();
    if (path.parent_path().parent_path() != state_folder() || name.starts_with('.') || name.find('\0') != name.npos) {
      std::abort();
    }
    has_written = true;
  }

  std::string read(const std::string& path, std::size_t) const override { throw text::InputError({path}, "missing"); }
  std::optional<std::string> read_beside(const std::string&, const std::string&, std::size_t) const override {
    return {};
  }
  bool exists(const std::string&) const override { return false; }
  std::string state_folder() const override { return "/state"; }
  std::vector<std::string> list(const std::string&, std::size_t) const override { return {}; }
  std::optional<stage::FileStamp> stamp(const std::string&) const override { return {}; }
  void remove(const std::string&) override { std::abort(); }
  std::string set_aside(const std::string&) override { std::abort(); }
  std::future<void> run_in_background(std::function<void()>) override { std::abort(); }
  void log_info(std::string_view) override {}
  void log_warning(std::string_view) override {}

  bool has_written = false;
};

}  // namespace

/// The first line is the file's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string input(reinterpret_cast<const char*>(data), size);
  const std::size_t end = input.find('\n');
  WatchfulHost host;
  try {
    stage::store_upload(host, input.substr(0, end), input.substr(end + 1));
  } catch (const text::InputError&) {
    if (host.has_written) std::abort();
  }
  return 0;
}
