factory_preset_files = files(
  'factory/01-clean-di.toml',
)
