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
