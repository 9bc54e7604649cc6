calibration = declare_dependency(dependencies: files_dependency)
