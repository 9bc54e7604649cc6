test_programs += {
  'spice': {
    'sources': files(
      'against_ngspice_test.cpp',
      'deck_test.cpp',
      'exports_test.cpp',
      'import_test.cpp',
      'library_test.cpp',
      'misreads_test.cpp',
      'own_language_test.cpp',
    ),
    'dependencies': [schematic_import],
  },
}
