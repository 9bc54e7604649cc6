test_programs += {
  'engine': {
    'sources': files(
      'channels_test.cpp',
      'engine_test.cpp',
      'keyboard_test.cpp',
      'midi_tuning_test.cpp',
      'mpe_test.cpp',
      'model_test.cpp',
      'parameters_test.cpp',
      'pedalboard_test.cpp',
      'property_test.cpp',
      'rattle_test.cpp',
      'reference_test.cpp',
      'sound_test.cpp',
    ),
  },
}

# For scripts/test-processors.
executable('play-passage', 'play_passage.cpp', link_with: test_support_library, include_directories: '..', dependencies: core)
