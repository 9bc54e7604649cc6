core_sources += files(
  'beam.cpp',
  'corrections.cpp',
  'felt_noise.cpp',
  'hammer.cpp',
  'loudness.cpp',
  'motion.cpp',
  'pickup.cpp',
  'reed.cpp',
  'reed_bar.cpp',
  'reed_bar_channels.cpp',
  'reed_design.cpp',
  'reed_law_change.cpp',
  'thump.cpp',
  'traits.cpp',
  'voiced_reeds.cpp',
  'voicing.cpp',
)
kernel_sources += files('motion_kernel.cpp')

core_sources += custom_target(
  'factory-voicing',
  input: meson.project_source_root() / 'presets/voicing.toml',
  output: 'factory_voicing.cpp',
  command: [find_program(meson.project_source_root() / 'scripts/embed-voicing'), '@INPUT@', '@OUTPUT@'],
)
