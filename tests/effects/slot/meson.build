test_programs += {'slot': {'sources': files('pedals_test.cpp', 'slot_test.cpp', 'spice_test.cpp')}}
if get_option('server')
  test_programs += {
    'circuit-commands': {
      'sources': files('../../cli/circuit_test.cpp'),
      'dependencies': [files_dependency],
      'depends': [reedbar],
    },
  }
endif
