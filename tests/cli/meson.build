test_programs += {
  'cli': {
    'sources': files('render_test.cpp', 'usage_test.cpp'),
    'dependencies': [files_dependency, json],
    'depends': [reedbar],
  },
}
