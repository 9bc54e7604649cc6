core_sources += files('../dsp/fdn.cpp')
