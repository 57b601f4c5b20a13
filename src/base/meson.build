base_needs = [core_dep, libsystemd, libmodbus, threads]
base_dep = declare_dependency(
  link_with: static_library(
    'base',
    [
      'clock.c', 'data.c', 'file.c', 'log.c', 'net.c', 'process.c', 'serial.c', 'serial_opener.c',
      'spool.c', 'text.c', 'worker.c',
    ],
    dependencies: base_needs,
  ),
  dependencies: base_needs,
)
