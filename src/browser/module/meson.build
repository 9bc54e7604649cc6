# This folder of the build is an npm package: see docs/module.md.
executable(
  'circuit',
  'exports.cpp',
  name_suffix: 'wasm',
  dependencies: [core, json],
  link_args: wasm_link_args + ['-Os'],
  override_options: ['optimization=s'],
)
configure_file(input: 'package.json.in', output: 'package.json', configuration: {'VERSION': meson.project_version()})
configure_file(input: '../../../docs/module.md', output: 'README.md', copy: true)
foreach name : ['circuit.js', 'node.js', 'runtime.js', 'types.d.ts', '../../../LICENSE']
  configure_file(input: name, output: '@PLAINNAME@', copy: true)
endforeach
