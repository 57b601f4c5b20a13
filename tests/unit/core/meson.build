foreach name : [
  'calibration', 'calibration_guards', 'channel', 'chemistry', 'cleaning', 'holds', 'lying_sensors',
  'output', 'overfeed', 'override', 'relay',
]
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'rig.c'), config_dep]]
endforeach

foreach name : [
  'alarm_limits', 'alarm_troubles', 'inputs', 'interlocks', 'modules', 'other', 'vote',
  'vote_disagreement',
]
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'alarm_rig.c', 'rig.c'), config_dep]]
endforeach

foreach name : ['loop', 'loop_alarms', 'loop_relays', 'loop_restarts', 'renames', 'tuning']
  unit_tests += [
    ['core_' + name, files('test_' + name + '.c', 'loop_rig.c', 'alarm_rig.c', 'rig.c'), config_dep],
  ]
endforeach
