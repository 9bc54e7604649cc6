core_sources += files(
  'assets.cpp',
  'chain.cpp',
  'engine.cpp',
  'keyboard.cpp',
  'midi_decoder.cpp',
  'parameter_table.cpp',
  'parameters.cpp',
  'pedalboard.cpp',
  'tempo.cpp',
  'tuning.cpp',
  'unit_list.cpp',
)
