cli_sources += files(
  'bench.cpp',
  'circuit_chart.cpp',
  'circuit_check.cpp',
  'circuit_plot.cpp',
  'circuit_run.cpp',
  'circuit_setup.cpp',
  'demo.cpp',
  'main.cpp',
  'params.cpp',
  'presets.cpp',
  'render.cpp',
  'sound.cpp',
)
reedbar = executable(
  'reedbar',
  cli_sources,
  cpp_args: '-DREEDBAR_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [server, calibration, json, dependency('CLI11', include_type: 'system')],
  install: true,
  link_args: ['-no-pie', '-Wl,--unresolved-symbols=ignore-in-object-files'],
)
