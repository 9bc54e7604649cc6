# For scripts/benchmark.
fluidsynth = dependency('fluidsynth', required: false, include_type: 'system')
if fluidsynth.found()
  executable('compare', 'compare.cpp', dependencies: [lv2, lilv, fluidsynth], build_by_default: false)
endif
