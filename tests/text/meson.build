test_programs += {'text': {'sources': files('text_test.cpp')}}
