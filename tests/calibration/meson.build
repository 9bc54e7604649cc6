test_programs += {
  'calibration': {
    'sources': reed_player + files(
      'attack_test.cpp',
      'calibrate_test.cpp',
      'command_test.cpp',
      'factory_voicing_test.cpp',
      'note_list_test.cpp',
      'played_note.cpp',
      'recording_test.cpp',
      'voicing_file_test.cpp',
    ),
    'dependencies': [calibration],
    'depends': [reedbar],
  },
}
