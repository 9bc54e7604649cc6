factory_preset_files = files(
  'factory/01-clean-di.toml',
)

rig_netlist_files = files('rig/fender.ped', 'rig/marshall.ped', 'rig/overdrive.ped', 'rig/vox.ped')
