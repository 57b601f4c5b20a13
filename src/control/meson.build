control_dep = declare_dependency(include_directories: includes, dependencies: [store_dep, jansson])
