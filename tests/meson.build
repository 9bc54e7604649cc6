catch2 = dependency('catch2', include_type: 'system')

test_paths = configure_file(
  input: 'support/paths.cpp.in',
  output: 'paths.cpp',
  configuration: {'source': meson.project_source_root(), 'build': meson.project_build_root()},
)
test_support_library = static_library(
  'support',
  'support/ngspice.cpp',
  'support/process.cpp',
  'support/scratch.cpp',
  'support/signal.cpp',
  test_paths,
  dependencies: [core, catch2],
  override_options: optimised,
)
# Optimising Catch2 and its assertions takes far longer than it saves. Flags, unlike an option, also overrule Debian's.
unoptimised = ['-O0', '-U_FORTIFY_SOURCE']
test_main = static_library('main', 'support/main.cpp', dependencies: catch2, cpp_args: unoptimised)
sanitized = get_option('b_sanitize') == 'none' ? [] : ['-DREEDBAR_SANITIZED']
test_support = declare_dependency(
  link_with: [test_main, test_support_library],
  link_whole: static_library('heap', 'support/heap.cpp', cpp_args: sanitized),
  compile_args: sanitized,
  include_directories: include_directories('.'),
  dependencies: [core, catch2, threads],
)

# Each folder adds programs, which become tests/test-NAME:
#   test_programs += {'NAME': {'sources': files(…), 'dependencies': […], 'depends': [targets], 'suite': 'unit'}}
# The suites are `unit`, `threads` (unit tests that ThreadSanitizer also runs), `system` (real hosts and servers) and
# `music` (whole performances).
test_programs = {}
foreach folder : ['text', 'dsp', 'circuit', 'circuit/netlist', 'piano', 'piano/preamp', 'piano/amplifier', 'effects', 'effects/slot', 'engine']
  subdir(folder)
endforeach
if with_files
  subdir('files')
  subdir('patch')
endif
if get_option('plugin')
  subdir('lv2')
  subdir('benchmark')
endif
if get_option('server')
  foreach folder : ['circuit/spice', 'calibration', 'server', 'server/web', 'cli', 'system']
    subdir(folder)
  endforeach
endif
if get_option('server') and get_option('plugin')
  subdir('fuzz')
endif

# Under QEMU or a sanitizer these take minutes. They start first, so that no core waits for one at the end.
slowest = ['effects', 'slot', 'engine', 'loudness']

foreach name, program : test_programs
  suite = program.get('suite', 'unit')
  test(
    name,
    executable(
      'test-' + name,
      program['sources'],
      dependencies: [test_support] + program.get('dependencies', []),
      cpp_args: unoptimised,
    ),
    depends: program.get('depends', []),
    suite: suite,
    priority: name in slowest ? 1 : 0,
    timeout: 1200,
  )
endforeach
