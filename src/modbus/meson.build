modbus_dep = declare_dependency(
  link_with: static_library(
    'modbus_framing',
    ['deframer.c', 'frame.c', 'match.c', 'monitor.c', 'words.c'],
    dependencies: base_dep,
  ),
  include_directories: includes,
  dependencies: base_dep,
)
