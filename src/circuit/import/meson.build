import_library = static_library(
  'import',
  files('import.cpp', 'livespice.cpp', 'livespice_symbols.cpp', 'ltspice.cpp', 'ltspice_symbols.cpp', 'sheet.cpp'),
  dependencies: [core, dependency('pugixml', include_type: 'system')],
)
schematic_import = declare_dependency(link_with: import_library, dependencies: core)
