reed_player = files('player.cpp')
test_programs += {
  'reeds': {
    'sources': reed_player + files(
      'beam_test.cpp',
      'corrections_test.cpp',
      'damper_test.cpp',
      'motion_test.cpp',
      'pickup_test.cpp',
      'reed_bar_test.cpp',
      'rolloff_test.cpp',
      'touch_test.cpp',
      'tuning_test.cpp',
      'variation_test.cpp',
    ),
  },
}
