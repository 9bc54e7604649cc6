subdir('web')

server_library = static_library(
  'server',
  'commands/request.cpp',
  'commands/switchboard.cpp',
  'log.cpp',
  'net/allow_list.cpp',
  'net/ip_address.cpp',
  web_sources,
  dependencies: [files_dependency, calibration, threads, dependency('libsystemd'), web_dependencies],
)
server = declare_dependency(
  link_with: server_library,
  dependencies: [files_dependency, calibration, threads, web_dependencies],
)
