if sqlite.found()
  foreach name : ['archive', 'archive_failures']
    unit_tests += [[name, files('test_' + name + '.c', 'fixture.c'), store_dep]]
  endforeach
endif
