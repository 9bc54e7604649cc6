test_programs += {'slot': {'sources': files('slot_test.cpp', 'spice_test.cpp')}}
