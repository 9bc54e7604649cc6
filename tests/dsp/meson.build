test_programs += {'dsp': {'sources': files('convolver_test.cpp', 'delay_line_test.cpp', 'dsp_test.cpp')}}
