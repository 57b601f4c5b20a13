store_dep = declare_dependency(include_directories: includes, dependencies: [config_dep, threads])
