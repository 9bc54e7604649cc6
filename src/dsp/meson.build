core_sources += files('isa.cpp', 'oversampler.cpp')
