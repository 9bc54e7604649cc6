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

embed_voicing = find_program(meson.project_source_root() / 'scripts/embed-voicing')
foreach function, file : {'factory_voicing': 'voicing.toml', 'voicing_200a': 'voicing-200a.toml'}
  core_sources += custom_target(
    function,
    input: meson.project_source_root() / 'presets' / file,
    output: function + '.cpp',
    command: [embed_voicing, '@INPUT@', '@OUTPUT@', function],
  )
endforeach
