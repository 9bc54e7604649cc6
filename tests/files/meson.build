test_programs += {
  'files': {
    'sources': files('disk_test.cpp', 'midi_file_test.cpp', 'preset_test.cpp', 'scala_test.cpp'),
    'dependencies': [files_dependency],
  },
}
