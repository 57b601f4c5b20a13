foreach name : ['state', 'worker']
  unit_tests += [['store_' + name, files('test_' + name + '.c'), store_dep]]
endforeach
