aquad = executable(
  'aquad',
  'check.c', 'daemon.c', 'main.c', 'record.c', 'supervisor.c', 'troubles.c',
  dependencies: [hw_dep, server_dep, web_dep],
  install: true,
  install_dir: get_option('sbindir'),
)
