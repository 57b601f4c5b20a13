# Each folder adds [name, sources, dependencies] to this list.
unit_tests = [
  ['assertions', files('test_assertions.c'), declare_dependency(link_args: '-Wl,--wrap=_fail')],
]
foreach folder : [
  'core', 'tuner', 'base', 'modbus', 'config', 'store', 'history', 'events', 'fieldbus', 'sensors',
  'hw', 'server', 'command', 'web', 'bridge',
]
  subdir(folder)
endforeach

foreach unit : unit_tests
  program = executable('test_' + unit[0], unit[1], dependencies: [cmocka, libm, unit[2]])
  test(
    unit[0], program,
    protocol: 'tap',
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'AQUAD_DATA_DIR': meson.project_source_root()},
    workdir: meson.project_source_root(),
    timeout: 600,
  )
endforeach
