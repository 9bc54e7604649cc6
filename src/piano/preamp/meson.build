core_sources += files('clean_model.cpp', 'preamp.cpp', 'signal_model.cpp')
core_sources += custom_target(
  'preamp_netlist',
  input: '../../../presets/preamp.ped',
  output: 'preamp_netlist.cpp',
  command: [embed, '@OUTPUT@', 'preamp_netlist', '@INPUT@'],
)
kernel_sources += files('signal_kernel.cpp')
