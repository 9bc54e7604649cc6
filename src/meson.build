source_root = include_directories('.')
eigen = dependency('eigen3', include_type: 'system')
# Debian cannot install xsimd for another architecture, so a cross build finds this machine's headers by itself.
xsimd = dependency('xsimd', include_type: 'system', required: not meson.is_cross_build())
for_browser = host_machine.system() == 'emscripten'
threads = for_browser ? [] : dependency('threads')  # A page has threads only if its host sends special headers.

# The sanitizers' builds optimise only the targets that compute or must keep up with a flood, to compile sooner.
optimised = get_option('b_sanitize') == 'none' ? [] : ['optimization=2']

# The core: plain C++ that both the plugin and the program link.
core_sources = []
kernel_sources = []  # Compiled once for each instruction set: see dsp/isa.hpp.
foreach folder : ['text', 'dsp', 'circuit', 'circuit/netlist', 'piano', 'piano/preamp', 'piano/amplifier', 'effects', 'effects/slot', 'engine']
  subdir(folder)
endforeach

instruction_sets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2', '-mfma']}
endif
kernel_libraries = []
foreach name, flags : instruction_sets
  kernel_libraries += static_library(
    'kernels-' + name,
    kernel_sources,
    cpp_args: flags + ['-DREEDBAR_ISA=' + name, '-ffp-contract=fast'],
    # Meson 1.0 asks for an object that it never makes if the files fill a whole number of unity files.
    override_options: ['optimization=3', 'unity_size=1000'],
    include_directories: source_root,
    dependencies: xsimd,
  )
endforeach

# The kernels go last, so that the linker keeps the baseline copy of any inline function that they share.
core_library = static_library(
  'core',
  core_sources,
  # At -O2, GCC would leave scalar every loop whose length it does not know. Results are unchanged.
  cpp_args: cpp.get_supported_arguments('-fvect-cost-model=cheap'),
  link_whole: kernel_libraries,
  include_directories: source_root,
  dependencies: [eigen, xsimd],
  override_options: optimised,
)
core = declare_dependency(link_with: core_library, include_directories: source_root)

# The plugin's tests read presets too.
with_files = get_option('server') or (get_option('plugin') and get_option('tests'))
if get_option('server') or get_option('plugin') or for_browser
  subdir('formats')
  subdir('patch')
endif
if get_option('server') or get_option('plugin')
  subdir('files')
endif

if for_browser
  json = dependency('nlohmann_json', include_type: 'system')
  subdir('stage')
  subdir('page')
  subdir('browser')
  subdir('browser/module')
endif

if get_option('server')
  json = dependency('nlohmann_json', include_type: 'system')
  subdir('circuit/import')
  subdir('stage')
  subdir('calibration')
  subdir('page')
  subdir('server')
  subdir('cli')
  reedbar = executable(
    'reedbar',
    cli_sources,
    cpp_args: '-DREEDBAR_VERSION="@0@"'.format(meson.project_version()),
    dependencies: [server, calibration, schematic_import, json, dependency('CLI11', include_type: 'system')],
    install: true,
  )
  reedbar_jack = executable('reedbar-jack', 'cli/reedbar_jack.cpp', dependencies: cards, install: true)
endif
