config_dep = declare_dependency(include_directories: includes, dependencies: [base_dep, libconfig])
