core_sources += files(
  'cards.cpp',
  'controlled_sources.cpp',
  'devices.cpp',
  'dials.cpp',
  'melange.cpp',
  'model_card.cpp',
  'number.cpp',
  'passives.cpp',
  'ports.cpp',
  'sources.cpp',
  'unheard_parts.cpp',
)
