foreach name : ['analog_rules', 'circuit', 'description', 'ezo', 'insite', 'probes', 'vote_rules']
  unit_tests += [['sensors_' + name, files('test_' + name + '.c', 'fixture.c'), sensors_dep]]
endforeach
