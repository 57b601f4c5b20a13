water = executable(
  'water',
  [
    'attendant.c', 'controller.c', 'dice.c', 'finding.c', 'jobs.c', 'judge.c',
    'judge_doses.c', 'judge_limits.c', 'judge_list.c', 'judge_loops.c', 'main.c',
    'memory.c', 'operators.c', 'panel.c', 'physics.c', 'probes.c', 'site.c',
    'site_config.c', 'story.c', 'troubles.c', 'upsets.c', 'world.c',
  ],
  dependencies: store_dep,
)
test(
  'water', water,
  args: ['1', '4'], protocol: 'tap', workdir: meson.project_source_root(), timeout: 900,
)

test(
  'water_physics',
  executable(
    'test_physics', 'test_physics.c', 'dice.c', 'physics.c',
    dependencies: [cmocka, core_dep],
  ),
  protocol: 'tap',
  env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
  workdir: meson.project_source_root(),
)
