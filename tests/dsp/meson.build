test_programs += {'dsp': {'sources': files('dsp_test.cpp')}}
