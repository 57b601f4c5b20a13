foreach name : ['document', 'load', 'loops', 'overrides', 'rules', 'table']
  unit_tests += [['config_' + name, files('test_' + name + '.c', 'fixture.c'), config_dep]]
endforeach
