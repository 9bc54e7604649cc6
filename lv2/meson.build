lv2_headers = dependency('lv2', version: '>=1.18', include_type: 'system')

# What the plugin, its window and the Turtle writer all know.
lv2 = declare_dependency(
  link_with: static_library('lv2-common', 'catalogue.cpp', 'messages.cpp', dependencies: [core, lv2_headers]),
  dependencies: [core, lv2_headers],
  include_directories: include_directories('.'),
)

lv2_plugin_library = static_library(
  'lv2-plugin',
  'plugin/controls.cpp',
  'plugin/descriptor.cpp',
  'plugin/effect.cpp',
  'plugin/meter.cpp',
  'plugin/patch_receiver.cpp',
  'plugin/patch_worker.cpp',
  'plugin/piano.cpp',
  'plugin/plugin.cpp',
  'plugin/port_requests.cpp',
  'plugin/ports.cpp',
  'plugin/run.cpp',
  'plugin/state.cpp',
  dependencies: [lv2, patch, disk],
)

if get_option('window')
  x11_and_cairo = [dependency('x11', include_type: 'system'), dependency('cairo-xlib', include_type: 'system')]
  lv2_panel = declare_dependency(
    link_with: static_library(
      'lv2-panel',
      'window/canvas.cpp',
      'window/cards.cpp',
      'window/choices.cpp',
      'window/keyboard.cpp',
      'window/layout.cpp',
      'window/menu.cpp',
      'window/paint.cpp',
      'window/panel.cpp',
      'window/panel_presets.cpp',
      'window/panel_words.cpp',
      'window/pointer.cpp',
      'window/readings.cpp',
      'window/status_line.cpp',
      'window/typing.cpp',
      'window/widgets.cpp',
      dependencies: [lv2, formats, x11_and_cairo],
    ),
    dependencies: [lv2, formats, x11_and_cairo],
  )
endif

lv2_turtle_sources = files('turtle/main.cpp', 'turtle/ports.cpp', 'turtle/syntax.cpp')

# Meson builds a target beside its meson.build. Only the bundle is built here, so the build's lv2/ can go on LV2_PATH.
subdir('reedbar.lv2')
