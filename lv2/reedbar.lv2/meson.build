bundle_dir = get_option('lv2dir') / 'reedbar.lv2'
ttl_dir = meson.project_source_root() / 'ttl'

# The export lists also hide the standard library's templates, which would otherwise meet a host's own copies.
plugin_exports = meson.current_source_dir() / '../plugin/exports.map'
lv2_plugin = shared_library(
  'reedbar',
  link_whole: lv2_plugin_library,
  name_prefix: '',
  dependencies: [lv2, patch, disk],
  link_args: '-Wl,--version-script=' + plugin_exports,
  link_depends: plugin_exports,
  install: true,
  install_dir: bundle_dir,
  install_tag: 'plugin',
)
lv2_bundle = [lv2_plugin]
manifest_parts = [ttl_dir / 'manifest.ttl']

if get_option('window')
  window_exports = meson.current_source_dir() / '../window/exports.map'
  lv2_window = shared_library(
    'reedbar_window',
    '../window/descriptor.cpp',
    '../window/x11_events.cpp',
    '../window/x11_window.cpp',
    name_prefix: '',
    dependencies: lv2_panel,
    # Cairo's font caches are not made to be unloaded.
    link_args: ['-Wl,--version-script=' + window_exports, '-Wl,-z,nodelete'],
    link_depends: window_exports,
    install: true,
    install_dir: bundle_dir,
    install_tag: 'plugin',
  )
  lv2_bundle += lv2_window
  manifest_parts += ttl_dir / 'manifest-window.ttl'
endif

turtle_parts = {'manifest.ttl': manifest_parts}
foreach name : ['piano.ttl', 'overdrive.ttl', 'tube.ttl', 'circuit.ttl', 'presets.ttl']
  turtle_parts += {name: ttl_dir / name}
endforeach
foreach name, parts : turtle_parts
  lv2_bundle += custom_target(
    name,
    input: parts,
    output: name,
    command: ['cat', '@INPUT@'],
    capture: true,
    install: true,
    install_dir: bundle_dir,
    install_tag: 'plugin',
  )
endforeach
alias_target('bundle', lv2_bundle)
