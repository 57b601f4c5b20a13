if sqlite.found()
  executable('history_fill', 'history_fill.c', dependencies: store_dep)
endif

subdir('control')

# What tests/bench/run needs.
executable('load', 'load.c', dependencies: modbus_dep)
executable('reference', 'reference.c', dependencies: libmodbus)
shared_module(
  'count_allocations', 'count_allocations.c',
  name_prefix: '',
  override_options: ['b_sanitize=none'],
)

wraps = []
foreach function : ['pin_find', 'gpio_output_open', 'gpio_output_set', 'gpio_release']
  wraps += '-Wl,--wrap=' + function
endforeach
executable(
  'aquad_stamped', 'stamped_gpio.c',
  objects: aquad.extract_all_objects(recursive: false),
  dependencies: [hw_dep, server_dep, web_dep],
  link_args: wraps,
)
