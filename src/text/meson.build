core_sources += files('decode.cpp', 'input_error.cpp', 'numbers.cpp', 'words.cpp')
