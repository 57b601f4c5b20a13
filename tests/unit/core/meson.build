foreach name : [
  'calibration', 'calibration_guards', 'channel', 'chemistry', 'cleaning', 'holds', 'lying_sensors',
  'output', 'overfeed', 'override', 'relay',
]
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'rig.c'), config_dep]]
endforeach

foreach name : ['alarm_limits', 'alarm_troubles', 'inputs', 'interlocks', 'modules', 'other']
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'alarm_rig.c', 'rig.c'), config_dep]]
endforeach

foreach name : ['loop', 'loop_relays', 'renames', 'tuning']
  unit_tests += [
    ['core_' + name, files('test_' + name + '.c', 'loop_rig.c', 'alarm_rig.c', 'rig.c'), config_dep],
  ]
endforeach

unit_tests += [['core_vote', files('test_vote.c', 'alarm_rig.c', 'rig.c'), config_dep]]
