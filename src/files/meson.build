factory_presets = custom_target(
  'factory_presets',
  input: factory_preset_files,
  output: 'factory_presets.cpp',
  command: [embed, '@OUTPUT@', 'factory_presets', '@INPUT@'],
)
files_library = static_library(
  'files',
  'audio_file.cpp',
  'disk.cpp',
  'folders.cpp',
  'midi_file.cpp',
  'midi_track.cpp',
  'preset.cpp',
  'scala.cpp',
  'toml_file.cpp',
  factory_presets,
  dependencies: [core, fmt, toml, dependency('sndfile')],
)
files_dependency = declare_dependency(link_with: files_library, dependencies: [core, fmt])
