calibration_library = static_library(
  'calibration',
  'calibrate.cpp',
  'comparison_plot.cpp',
  'csv.cpp',
  'fit.cpp',
  'least_error.cpp',
  'levels.cpp',
  'note_list.cpp',
  'note_model.cpp',
  'recording.cpp',
  'spectrum.cpp',
  'training.cpp',
  dependencies: [files_dependency, eigen],
  override_options: optimised,
)
calibration = declare_dependency(link_with: calibration_library, dependencies: files_dependency)
