project(
  'reedbar',
  'cpp',
  version: '1.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=0.61',
  default_options: [
    'cpp_std=c++20',
    'buildtype=custom',
    'optimization=2',
    'debug=false',
    'warning_level=2',
    # Ten files at a time share the work of reading the standard headers, and an edit still recompiles little.
    'unity=on',
    'unity_size=10',
  ],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  '-fvisibility=hidden',
  '-fvisibility-inlines-hidden',
  '-fno-math-errno',  # Lets sqrt be one instruction; results are unchanged.
  '-fno-trapping-math',  # Lets loops with comparisons vectorise; results are unchanged.
  '-ffunction-sections',
  '-U_GLIBCXX_ASSERTIONS',  # Meson 1.4 turns these on, which would slow every index in the audio thread.
  cpp.get_supported_arguments('-Wno-missing-field-initializers', '-Wno-psabi'),
  language: 'cpp',
)
add_project_link_arguments('-Wl,--gc-sections', language: 'cpp')

embed = find_program('scripts/embed')

subdir('presets')
subdir('src')
if get_option('plugin')
  subdir('lv2')
endif
if get_option('tests')
  subdir('tests')
endif
if get_option('server')
  install_man('docs/reedbar.1', 'docs/reedbar-jack.1')
  install_data('scripts/completion.bash', rename: 'reedbar', install_dir: get_option('datadir') / 'bash-completion/completions')
endif
