write_turtle = executable(
  'write-turtle',
  lv2_turtle_sources,
  dependencies: [lv2, files_dependency],
  override_options: ['optimization=0'],
)
run_target('turtle', command: [write_turtle, meson.project_source_root() / 'ttl'])

lilv = dependency('lilv-0', include_type: 'system')
lv2_host = declare_dependency(
  link_with: static_library(
    'lv2-host',
    'host/instance.cpp',
    'host/world.cpp',
    dependencies: [lv2, lilv],
    include_directories: '..',
    override_options: ['optimization=1'],
  ),
  dependencies: [lv2, lilv],
)

test_programs += {
  'lv2': {
    'sources': files('assets_test.cpp', 'bundle_test.cpp', 'circuit_file_test.cpp', 'effects_test.cpp', 'latency_test.cpp', 'piano_test.cpp', 'programs_test.cpp'),
    'dependencies': [lv2_host, files_dependency],
    'depends': lv2_bundle + write_turtle,
  },
  'lv2-state': {
    'sources': files('state_keys_test.cpp', 'state_test.cpp'),
    'dependencies': [lv2_host],
    'depends': lv2_bundle,
    'suite': 'threads',
  },
}

if get_option('window')
  test_programs += {
    'lv2-window': {
      'sources': files('window/paint_test.cpp', 'window/panel_test.cpp', 'window/playing_test.cpp', 'window/wired_test.cpp'),
      'dependencies': [lv2_host, lv2_panel],
      'depends': lv2_bundle,
    },
  }

  # These need Ardour, jalv and Xvfb, so scripts/test-hosts builds and runs them.
  executable(
    'test-hosts',
    'hosts/ardour_midi_test.cpp',
    'hosts/ardour_test.cpp',
    'hosts/jalv_test.cpp',
    'hosts/screen.cpp',
    'hosts/x11_test.cpp',
    '../system/support/jack.cpp',
    dependencies: [test_support, lv2_host, lv2_panel, files_dependency],
    override_options: ['optimization=1'],
    build_by_default: false,
  )
endif
