patch_library = static_library('patch', 'asset_file.cpp', 'patch.cpp', dependencies: formats)
patch = declare_dependency(link_with: patch_library, dependencies: formats)
