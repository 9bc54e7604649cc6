files_library = static_library(
  'files',
  'disk.cpp',
  dependencies: [core, fmt, toml],
)
files_dependency = declare_dependency(link_with: files_library, dependencies: [core, fmt])
