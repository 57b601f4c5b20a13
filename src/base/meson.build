base_dep = declare_dependency(include_directories: includes, dependencies: [core_dep, libsystemd, libmodbus])
