lv2 = declare_dependency(
  dependencies: [core, dependency('lv2', version: '>=1.18', include_type: 'system')],
  include_directories: include_directories('.'),
)

lv2_shared_sources = files('catalogue.cpp', 'messages.cpp')
lv2_plugin_sources = lv2_shared_sources + files(
  'plugin/circuit_courier.cpp',
  'plugin/circuit_loader.cpp',
  'plugin/circuit_source.cpp',
  'plugin/descriptor.cpp',
  'plugin/effect.cpp',
  'plugin/meter.cpp',
  'plugin/piano.cpp',
  'plugin/plugin.cpp',
  'plugin/ports.cpp',
  'plugin/run.cpp',
)
lv2_panel_sources = lv2_shared_sources + files(
  'window/canvas.cpp',
  'window/layout.cpp',
  'window/menu.cpp',
  'window/paint.cpp',
  'window/panel.cpp',
  'window/pointer.cpp',
  'window/widgets.cpp',
)
lv2_turtle_sources = files('catalogue.cpp', 'turtle/main.cpp', 'turtle/ports.cpp', 'turtle/syntax.cpp')

# Meson builds a target beside its meson.build. Only the bundle is built here, so the build's lv2/ can go on LV2_PATH.
subdir('reedbar.lv2')
