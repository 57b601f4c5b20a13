foreach name : ['maps', 'waiting']
  unit_tests += [['server_' + name, files('test_' + name + '.c'), server_dep]]
endforeach
