test_programs += {
  'circuit': {
    'sources': files(
      'condensed_test.cpp',
      'controls_test.cpp',
      'devices_test.cpp',
      'filters_test.cpp',
      'formula_shapes_test.cpp',
      'inserts_test.cpp',
      'koren_test.cpp',
      'nodes_test.cpp',
      'simulator_test.cpp',
      'solver_test.cpp',
      'sparse_test.cpp',
    ),
  },
}
