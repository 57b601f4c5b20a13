aquad = executable(
  'aquad',
  'check.c', 'daemon.c', 'main.c', 'record.c', 'supervisor.c',
  dependencies: [control_dep, hw_dep, sensors_dep, server_dep],
  install: true,
  install_dir: get_option('sbindir'),
)
