unit_tests += [[
  'tuner',
  files('test_tuner.c', 'process.c', '../../bench/control/noise.c', '../../bench/control/unit.c'),
  [config_dep, tuner_dep],
]]
