core_sources += files(
  'cabinet/cabinet.cpp',
  'cabinet/responses.cpp',
  'clipper/clipper.cpp',
  'clipper/omega_table.cpp',
  'operating_points.cpp',
  'overdrive.cpp',
  'reverb.cpp',
  'rig_circuit.cpp',
  'tube/driver.cpp',
  'tube/junction_table.cpp',
  'tube/tone_stack.cpp',
  'tube/triode_junction.cpp',
  'tube/triode_lanes.cpp',
  'tube/triode_stage.cpp',
  'tube_preamp.cpp',
)
kernel_sources += files('clipper/clipper_kernel.cpp', 'tube/triodes_kernel.cpp')
core_sources += custom_target(
  'rig-netlists',
  input: rig_netlist_files,
  output: 'rig_netlists.cpp',
  command: [embed, '@OUTPUT@', 'rig_netlists', '@INPUT@'],
)
