# Each module stands alone: it imports a few WASI calls, and emscripten writes no JavaScript for it.
wasm_link_args = ['-O2', '--no-entry', '-sSTANDALONE_WASM', '-sWASM_BIGINT', '-sALLOW_MEMORY_GROWTH', '-sMAXIMUM_MEMORY=1gb', '-sSTACK_SIZE=2mb']

browser_module = executable(
  'reedbar',
  'audio_side.cpp',
  'bounce.cpp',
  'control_side.cpp',
  'memory_host.cpp',
  'relay.cpp',
  'score.cpp',
  'shared_sound.cpp',
  'worker_exports.cpp',
  'worklet_exports.cpp',
  '../server/web/json.cpp',
  # Apart, or the compiler would reason about its malloc() in every caller.
  link_whole: static_library('mirror', 'mirror.cpp', cpp_args: '-fno-builtin-malloc', include_directories: source_root),
  name_suffix: 'wasm',
  dependencies: [stage, fmt, json],
  link_args: wasm_link_args,
  override_options: ['optimization=s'],
)

custom_target(
  'site',
  input: [browser_module, web_page_files, browser_page_files],
  output: 'site.stamp',
  command: [find_program('../../scripts/make-site'), meson.project_build_root() / 'site', '@INPUT@'],
  capture: true,
  build_by_default: true,
)
