core_sources += files('convolver.cpp', 'fdn.cpp', 'fdn_room.cpp', 'isa.cpp', 'oversampler.cpp', 'resample.cpp')
kernel_sources += files('convolver_kernel.cpp', 'oversampler_kernel.cpp')
