# scripts/fuzz builds these with clang, and runs them.
fuzzers = {
  'midi': {},
  'scala': {},
  'wav': {},
  'osc': {'dependencies': [server]},
  'stage_files': {'dependencies': [server]},
  'netlist': {},
  'spice': {},
  'schematic': {'dependencies': [schematic_import]},
  'note_list': {'dependencies': [calibration]},
  'voicing': {},
  'backup': {'dependencies': [server]},
  'upload': {'dependencies': [server]},
  'web_commands': {'dependencies': [server, json]},
  'plugin_state': {'dependencies': [lv2, declare_dependency(link_with: lv2_plugin_library)]},
}
foreach name, needs : fuzzers
  executable(
    'fuzz-' + name,
    name + '_fuzz.cpp',
    dependencies: [files_dependency] + needs.get('dependencies', []),
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
  )
endforeach
