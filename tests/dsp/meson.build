test_programs += {'dsp': {'sources': files('delay_line_test.cpp', 'dsp_test.cpp')}}
