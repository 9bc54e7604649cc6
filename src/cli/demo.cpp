#include "formats/demo.hpp"

#include "cli/sound.hpp"

namespace reedbar::cli {

int demo(const RenderOptions& options) {
  RenderOptions named = options;
  if (named.output.empty()) named.output = "demo.wav";
  return render_performance(formats::demo_performance(), named);
}

}  // namespace reedbar::cli
