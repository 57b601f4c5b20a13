if with_bridge
  foreach name : ['digest', 'queue', 'tracker']
    unit_tests += [['bridge_' + name, files('test_' + name + '.c'), bridge_dep]]
  endforeach
endif
