core_dep = declare_dependency(
  link_with: static_library(
    'core',
    [
      'analyzer.c', 'average.c', 'buffers.c', 'calibration.c', 'calibrator.c', 'channel.c',
      'cleaning.c', 'common.c', 'convert.c', 'health.c', 'names.c', 'event_reporter.c', 'output.c',
      'oxygen.c', 'ph.c', 'plant_build.c', 'plant_step.c', 'procedure.c', 'relay.c', 'sample.c',
      'solids.c', 'steadiness.c', 'temperature.c',
    ],
    include_directories: includes,
  ),
  include_directories: includes,
  dependencies: libm,
)
