core_sources += files('amplifier.cpp', 'fine_steps.cpp', 'power_amp.cpp', 'speaker.cpp', 'tremolo.cpp')
