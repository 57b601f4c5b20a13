foreach name : ['document', 'load', 'overrides', 'rules', 'table']
  unit_tests += [['config_' + name, files('test_' + name + '.c', 'fixture.c'), config_dep]]
endforeach
