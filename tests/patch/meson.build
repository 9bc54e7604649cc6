test_programs += {
  'patch': {
    'sources': files('layering_test.cpp', 'patch_test.cpp'),
    'dependencies': [files_dependency, dependency('sndfile')],
    'suite': 'threads',
  },
}
