subdir('web')
server = declare_dependency(dependencies: [files_dependency, calibration])
