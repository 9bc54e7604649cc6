core_sources += files('parameter_table.cpp', 'parameters.cpp', 'unit_settings.cpp')
