foreach name : [
  'calibration', 'calibration_guards', 'channel', 'chemistry', 'cleaning', 'holds', 'lying_sensors',
  'output', 'overfeed', 'override', 'relay',
]
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'rig.c'), config_dep]]
endforeach
