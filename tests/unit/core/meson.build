foreach name : ['calibration', 'channel', 'chemistry', 'cleaning', 'output', 'relay']
  unit_tests += [['core_' + name, files('test_' + name + '.c', 'rig.c'), config_dep]]
endforeach
