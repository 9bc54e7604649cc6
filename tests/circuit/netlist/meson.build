test_programs += {
  'netlist': {'sources': files('errors_test.cpp', 'language_test.cpp', 'mutation_test.cpp', 'spelling_test.cpp')},
}
