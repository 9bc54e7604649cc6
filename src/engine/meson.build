core_sources += files(
  'chain.cpp',
  'engine.cpp',
  'keyboard.cpp',
  'midi_decoder.cpp',
  'parameter_table.cpp',
  'parameters.cpp',
  'tuning.cpp',
  'unit_settings.cpp',
)
