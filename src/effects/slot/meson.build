# In the order of the `circuit` parameter, which sessions and presets store: add new ones at the end.
built_in_circuit_files = []
foreach name : ['phaser', 'fuzz', 'booster', 'distortion', 'echo', 'wah']
  built_in_circuit_files += files('../../../presets/circuits' / name + '.ped')
endforeach

core_sources += files('circuit_cost.cpp', 'circuit_slot.cpp', 'pedal.cpp', 'scope.cpp')
core_sources += custom_target(
  'built-in-circuits',
  input: built_in_circuit_files,
  output: 'built_in_circuits.cpp',
  command: [embed, '@OUTPUT@', 'built_in_circuits', '@INPUT@'],
)
