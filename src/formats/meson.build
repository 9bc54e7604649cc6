# The plugin reads these formats too, and may need no library but the compiler's own: another plugin could bring a
# different version into the host. So fmt is used from its headers, and toml++ is compiled here, once.
fmt = declare_dependency(
  dependencies: dependency('fmt').partial_dependency(includes: true),
  compile_args: '-DFMT_HEADER_ONLY',
)
toml_headers = declare_dependency(
  dependencies: dependency('tomlplusplus', include_type: 'system').partial_dependency(includes: true),
  compile_args: '-DTOML_HEADER_ONLY=0',
)
toml = declare_dependency(
  link_with: static_library('toml', 'toml_library.cpp', dependencies: toml_headers),
  dependencies: toml_headers,
)

formats_library = static_library(
  'formats',
  'channel_choice.cpp',
  'demo.cpp',
  'held_keys.cpp',
  'midi_file.cpp',
  'midi_merge.cpp',
  'midi_track.cpp',
  'midi_writer.cpp',
  'preset.cpp',
  'scala.cpp',
  'toml_file.cpp',
  'toml_value.cpp',
  'voicing.cpp',
  'voicing_writer.cpp',
  'wav.cpp',
  'zip.cpp',
  custom_target(
    'factory_presets',
    input: factory_preset_files,
    output: 'factory_presets.cpp',
    command: [embed, '@OUTPUT@', 'factory_presets', '@INPUT@'],
  ),
  dependencies: [core, fmt, toml],
  override_options: optimised,
)
formats = declare_dependency(link_with: formats_library, dependencies: core)
