test_programs += {
  'cli': {
    'sources': files('arrangement_test.cpp', 'bench_test.cpp', 'circuit_test.cpp', 'render_test.cpp', 'usage_test.cpp'),
    'dependencies': [files_dependency, json],
    'depends': [reedbar],
  },
}
