core_sources += files('amplifier.cpp', 'power_amp.cpp', 'speaker.cpp', 'tremolo.cpp')
