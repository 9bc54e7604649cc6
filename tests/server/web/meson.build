test_programs += {
  'web': {
    'sources': files('client.cpp', 'json_test.cpp', 'pin_test.cpp', 'session_test.cpp', 'site_test.cpp', 'web_remote_test.cpp'),
    'dependencies': [server],
    'suite': 'threads',
  },
}
