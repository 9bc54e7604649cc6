# For scripts/benchmark.
fluidsynth = dependency('fluidsynth', required: false, include_type: 'system')
if fluidsynth.found()
  executable(
    'beside-samplers',
    'beside_samplers.cpp',
    dependencies: [formats, lv2, lilv, fluidsynth],
    build_by_default: false,
  )
endif

# scripts/count-neon links this by itself. It is here so that it keeps compiling.
executable('count-cases', 'count_cases.cpp', dependencies: core)
