test_programs += {'slot': {'sources': files('pedals_test.cpp', 'slot_test.cpp', 'spice_test.cpp', 'tails_test.cpp')}}
