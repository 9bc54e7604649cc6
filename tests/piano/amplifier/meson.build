test_programs += {'amplifier': {'sources': files('amplifier_test.cpp')}}
