core_dep = declare_dependency(
  link_with: static_library(
    'core',
    ['common.c', 'names.c', 'sample.c'],
    include_directories: includes,
  ),
  include_directories: includes,
  dependencies: libm,
)
