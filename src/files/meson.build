# All that the plugin needs of this folder.
disk = declare_dependency(link_with: static_library('disk', 'beside.cpp', 'disk.cpp', dependencies: [core, fmt]), dependencies: core)

if with_files
  files_library = static_library('files', 'audio_file.cpp', 'folders.cpp', dependencies: [disk, dependency('sndfile')])
  files_dependency = declare_dependency(link_with: files_library, dependencies: [disk, patch, dependency('fmt')])
endif
