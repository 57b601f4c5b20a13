unit_tests += [['hw_transfer', files('test_transfer.c'), hw_dep]]
foreach name : ['check', 'drive', 'safe']
  unit_tests += [['hw_' + name, files('test_' + name + '.c', 'fixture.c'), hw_dep]]
endforeach
