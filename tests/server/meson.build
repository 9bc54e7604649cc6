test_programs += {
  'server': {
    'sources': files(
      'addresses_test.cpp',
      'audio_thread_test.cpp',
      'cards/card_supervisor_test.cpp',
      'cards/cards_test.cpp',
      'circuits_test.cpp',
      'controllers_test.cpp',
      'doctor_test.cpp',
      'faulty_configuration_test.cpp',
      'files_test.cpp',
      'log_file_test.cpp',
      'metadata_database_test.cpp',
      'network_test.cpp',
      'patches_test.cpp',
      'programs_test.cpp',
      'test_stage.cpp',
    ),
    'dependencies': [server],
    'suite': 'threads',
  },
}
