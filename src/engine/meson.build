core_sources += files('parameter_table.cpp', 'parameters.cpp', 'tuning.cpp', 'unit_settings.cpp')
