load_path = '-DLOAD_PATH="@0@"'.format(meson.current_source_dir() / 'bsm1-load.csv')

water = executable(
  'water',
  [
    'controller.c', 'dice.c', 'jobs.c', 'judge.c', 'main.c', 'memory.c', 'operators.c',
    'physics.c', 'probes.c', 'site.c', 'story.c', 'troubles.c', 'world.c',
  ],
  c_args: load_path,
  dependencies: store_dep,
)
test('water', water, args: ['1', '4'], protocol: 'tap', timeout: 900)

test(
  'water_physics',
  executable(
    'test_physics', 'test_physics.c', 'dice.c', 'physics.c',
    c_args: load_path, dependencies: [cmocka, core_dep],
  ),
  protocol: 'tap',
  env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
)
