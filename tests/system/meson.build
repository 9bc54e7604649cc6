system_support = declare_dependency(
  link_with: static_library(
    'system-support',
    'support/jack.cpp',
    'support/osc_client.cpp',
    'support/probe.cpp',
    'support/rig.cpp',
    include_directories: include_directories('..'),
    dependencies: [server, jack],
    override_options: ['optimization=1'],
  ),
  dependencies: [server, jack],
)

test_programs += {
  'stage-rig': {
    'sources': files(
      '../server/web/client.cpp',
      'controllers_test.cpp',
      'devices_test.cpp',
      'memory_test.cpp',
      'osc_test.cpp',
      'pipewire_test.cpp',
      'playing_test.cpp',
      'recovery_test.cpp',
      'reedbar_jack_test.cpp',
      'set_lists_test.cpp',
      'soak_test.cpp',
      'units_test.cpp',
    ),
    'dependencies': [system_support],
    'depends': [reedbar, reedbar_jack, shared_module('hanging-close', 'hanging_close.cpp')],
    'suite': 'system',
  },
}
