factory_preset_files = files(
  'factory/01-clean-di.toml',
  'factory/02-built-in-speakers.toml',
  'factory/03-studio-tremolo.toml',
  'factory/04-soul-ballad.toml',
  'factory/05-barking-funk.toml',
  'factory/06-phased-seventies.toml',
  'factory/07-driven-amp.toml',
  'factory/08-blackface-combo.toml',
  'factory/09-british-chime.toml',
  'factory/10-blues-overdrive.toml',
  'factory/11-fuzz-lead.toml',
  'factory/12-wah-funk.toml',
  'factory/13-slapback.toml',
  'factory/14-dream-echo.toml',
  'factory/15-late-night.toml',
  'factory/16-thrift-store.toml',
)

rig_netlist_files = files('rig/fender.ped', 'rig/marshall.ped', 'rig/overdrive.ped', 'rig/vox.ped')
