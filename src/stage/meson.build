cpp.has_header('readerwriterqueue/readerwriterqueue.h', required: true)

stage_library = static_library(
  'stage',
  'asset_commands.cpp',
  'audio/audio_thread.cpp',
  'audio/engine_handle.cpp',
  'commands/dispatcher.cpp',
  'commands/feedback.cpp',
  'commands/pattern.cpp',
  'commands/request.cpp',
  'controllers.cpp',
  'mapping.cpp',
  'netlist_editor.cpp',
  'patch_loader.cpp',
  'playing.cpp',
  'preset_library.cpp',
  'programs.cpp',
  'saved_state.cpp',
  'set_list.cpp',
  'set_list_commands.cpp',
  'song.cpp',
  'stage.cpp',
  'undo.cpp',
  'user_folder.cpp',
  dependencies: [patch, dependency('fmt'), threads, toml],
)
stage = declare_dependency(link_with: stage_library, dependencies: [patch, threads])
