web_sources = [
  files('care_desk.cpp', 'json.cpp', 'listener.cpp', 'pin.cpp', 'pin_gate.cpp', 'session.cpp', 'site.cpp', 'web_remote.cpp', 'wire.cpp'),
  custom_target('web-page', input: web_page_files, output: 'web_page.cpp', command: [embed, '@OUTPUT@', 'web_page', '@INPUT@']),
]
web_dependencies = [dependency('libwebsockets', include_type: 'system'), json, toml]
