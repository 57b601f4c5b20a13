cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('unit')
  subdir('simulation')
  subdir('bench')
endif
if get_option('fuzz')
  subdir('fuzz')
endif
