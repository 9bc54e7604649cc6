test_programs += {
  'cli': {
    'sources': files('circuit_test.cpp', 'render_test.cpp', 'usage_test.cpp'),
    'dependencies': [files_dependency, json],
    'depends': [reedbar],
  },
}
