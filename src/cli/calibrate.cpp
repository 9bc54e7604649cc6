#include "calibration/calibrate.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "calibration/comparison_plot.hpp"
#include "cli/commands.hpp"
#include "files/disk.hpp"
#include "formats/voicing.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

namespace fs = std::filesystem;

void refuse_to_overwrite(const fs::path& written, const fs::path& other, const std::string& what) {
  std::error_code unknown;
  if (fs::weakly_canonical(fs::absolute(written), unknown) == fs::weakly_canonical(fs::absolute(other), unknown) &&
      !unknown) {
    throw text::InputError({written.string()}, "this would overwrite " + what + "; choose another name");
  }
}

void show_progress(double done) {
  if (isatty(STDERR_FILENO) == 0) return;
  fmt::print(stderr, "\rFitting: {:3.0f} %{}", 100 * done, done < 1 ? "" : "\n");
}

}  // namespace

int calibrate(const CalibrateOptions& options) {
  const std::vector<calibration::Note> notes = calibration::read_notes(
      options.notes, [](const std::string& warning) { fmt::print(stderr, "reedbar: {}\n", warning); });
  const fs::path plot_path =
      options.plot.empty() ? fs::path(options.output).replace_extension(".svg") : fs::path(options.plot);
  // Opened first, so that a bad name is refused before the wait.
  files::AtomicFile voicing_file(options.output), plot_file(plot_path);
  refuse_to_overwrite(options.output, options.notes, "the note list");
  refuse_to_overwrite(plot_path, options.notes, "the note list");
  refuse_to_overwrite(plot_path, options.output, "the voicing with its plot");

  fmt::print(stderr, "Read the notes. Fitting them, then again with keys left out.\n");
  const calibration::Calibration result = calibration::calibrate(notes, show_progress);
  const std::string summary = calibration::summary(result);
  voicing_file.write(formats::voicing_text(result.voicing, summary));
  plot_file.write(calibration::comparison_plot(result.voicing, notes));
  voicing_file.commit();
  plot_file.commit();
  fmt::print("{}Wrote {} and {}\n", summary, text::printable(options.output), text::printable(plot_path.string()));
  return 0;
}

}  // namespace reedbar::cli
