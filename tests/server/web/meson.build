test_programs += {
  'web': {
    'sources': files(
      '../test_stage.cpp',
      'backup_test.cpp',
      'care_test.cpp',
      'client.cpp',
      'json_test.cpp',
      'pin_test.cpp',
      'session_test.cpp',
      'site_test.cpp',
      'upload_test.cpp',
      'web_remote_test.cpp',
    ),
    'dependencies': [server],
    'depends': [reedbar],
    'suite': 'threads',
  },
}
