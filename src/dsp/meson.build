core_sources += files('isa.cpp')
kernel_sources += files()
