change_sources = files(
  'apply.c', 'calibration_run.c', 'change.c', 'conf_file.c', 'conflicts.c', 'differences.c',
  'last_good.c', 'manual_change.c', 'outage.c', 'pipeline.c', 'reload.c', 'retention.c',
  'troubles.c', 'unit_change.c',
)
change_needs = [events_dep, sensors_dep, store_dep]

change_dep = declare_dependency(
  link_with: static_library('change', change_sources, dependencies: change_needs),
  dependencies: change_needs,
)
