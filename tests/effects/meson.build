test_programs += {
  'effects': {
    'sources': files(
      'cabinet_test.cpp',
      'clipper_test.cpp',
      'overdrive_test.cpp',
      'reverb_test.cpp',
      'rig_contract_test.cpp',
      'tone_stack_test.cpp',
      'triode_stage_test.cpp',
      'triodes_kernel_test.cpp',
      'tube_preamp_test.cpp',
    ),
  },
}
if get_option('server')
  test_programs += {
    'loudness': {
      'sources': files('loudness_test.cpp'),
      'dependencies': [files_dependency],
      'depends': [reedbar],
      'suite': 'music',
    },
  }
endif
