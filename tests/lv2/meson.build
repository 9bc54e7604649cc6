write_turtle = executable(
  'write-turtle',
  lv2_turtle_sources,
  dependencies: [lv2, files_dependency],
  override_options: ['optimization=0'],
)
run_target('turtle', command: [write_turtle, meson.project_source_root() / 'ttl'])
