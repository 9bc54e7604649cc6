test_programs += {'preamp': {'sources': files('preamp_test.cpp')}}
