core_sources += files('fdn.cpp', 'fdn_room.cpp', 'isa.cpp', 'oversampler.cpp')
