# For scripts/benchmark.
fluidsynth = dependency('fluidsynth', required: false, include_type: 'system')
if fluidsynth.found()
  executable(
    'beside-samplers',
    'beside_samplers.cpp',
    dependencies: [core.partial_dependency(includes: true), lv2, lilv, fluidsynth],
    build_by_default: false,
  )
endif
