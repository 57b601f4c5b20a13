foreach name : ['finder', 'frame']
  unit_tests += [['modbus_' + name, files('test_' + name + '.c'), modbus_dep]]
endforeach
