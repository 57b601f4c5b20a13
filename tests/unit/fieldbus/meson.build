unit_tests += [
  # A real probe's driver stands at the other end.
  ['fieldbus_line', files('test_line.c', '../sensors/fixture.c'), sensors_dep],
  ['fieldbus_pause', files('test_pause.c'), fieldbus_dep],
  [
    'fieldbus_uart', files('test_uart.c'),
    declare_dependency(
      dependencies: base_dep,
      link_args: '-Wl,--wrap=close,--wrap=flock,--wrap=ioctl,--wrap=tcgetattr',
    ),
  ],
]
