hw_sources = files(
  'check.c', 'dac.c', 'dac_backend.c', 'hw.c', 'output.c', 'output_set.c', 'pin.c', 'pin_backend.c',
  'record.c', 'safe.c', 'settings.c', 'transfer.c',
)
hw_sources += files(libgpiod.version().version_compare('>= 2') ? 'gpio_v2.c' : 'gpio_v1.c')
hw_needs = [config_dep, libgpiod, libiio, libm]

hw_dep = declare_dependency(
  link_with: static_library('hw', hw_sources, include_directories: includes, dependencies: hw_needs),
  include_directories: includes,
  dependencies: hw_needs,
)
