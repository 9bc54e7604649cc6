subdir('web')

jack = dependency('jack')
liblo = dependency('liblo')

# All that reedbar-jack needs, so that it links neither JACK nor the engine.
cards_dependencies = [files_dependency, threads, dependency('alsa', include_type: 'system')]
cards = declare_dependency(
  link_with: static_library(
    'cards',
    'cards/alsa.cpp',
    'cards/card.cpp',
    'cards/card_events.cpp',
    'cards/card_supervisor.cpp',
    'cards/dropouts.cpp',
  'cards/jackd.cpp',
    'cards/options.cpp',
    'cards/preference.cpp',
    'cards/report.cpp',
  'cards/trouble.cpp',
    'log.cpp',
    'log_file.cpp',
    dependencies: cards_dependencies,
  ),
  dependencies: cards_dependencies,
)

server_library = static_library(
  'server',
  'care/board_watch.cpp',
  'care/caretaker.cpp',
  'care/inflate.cpp',
  'care/restore.cpp',
  'configuration.cpp',
  'configuration_keys.cpp',
  'disk_host.cpp',
  'doctor/jack_server.cpp',
  'doctor/machine.cpp',
  'doctor/set_up.cpp',
  'doctor/speed.cpp',
  'jack/client.cpp',
  'jack/device_ports.cpp',
  'jack/keeper.cpp',
  'jack/metadata_database.cpp',
  'jack/patcher.cpp',
  'jack/session.cpp',
  'listeners.cpp',
  'net/allow_list.cpp',
  'net/ip_address.cpp',
  'net/socket.cpp',
  'net/udp_socket.cpp',
  'osc/osc_server.cpp',
  'osc/packet.cpp',
  'osc/subscriber_store.cpp',
  'peer_queues.cpp',
  'server.cpp',
  'state_store.cpp',
  'supervisor.cpp',
  'toml_statements.cpp',
  web_sources,
  dependencies: [cards, stage, toml, jack, liblo, dependency('libsystemd'), dependency('zlib'), web_dependencies],
  override_options: optimised,
)
server = declare_dependency(
  link_with: server_library,
  dependencies: [cards, stage, web_dependencies],
)

# systemd looks in these folders under /usr and /usr/local alike, and for user units under ~/.local/share too.
# Nothing is enabled: scripts/install-rig does that.
units = meson.project_source_root() / 'systemd'
install_data(units / 'reedbar.service', units / 'reedbar-jack.service', install_dir: 'lib/systemd/system')
install_data(units / 'reedbar-power-off.path', units / 'reedbar-power-off.service', install_dir: 'lib/systemd/system')
install_data(units / 'user/reedbar.service', install_dir: get_option('datadir') / 'systemd/user')
install_data(units / 'reedbar.sysusers', rename: 'reedbar.conf', install_dir: 'lib/sysusers.d')
install_data(units / 'add-hotspot', install_dir: get_option('datadir') / 'reedbar', install_mode: 'rwxr-xr-x')
install_data(
  units / 'avahi-reedbar.xml',
  units / 'config.toml',
  units / 'jack.conf',
  install_dir: get_option('datadir') / 'reedbar',
)
