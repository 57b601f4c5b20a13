foreach name : ['deframer', 'frame']
  unit_tests += [['modbus_' + name, files('test_' + name + '.c'), modbus_dep]]
endforeach
