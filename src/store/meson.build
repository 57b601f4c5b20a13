subdir('history')

store_needs = [config_dep, history_deps]
store_dep = declare_dependency(
  link_with: static_library(
    'store',
    [
      'heartbeat.c', 'retained_parse.c', 'state.c', 'state_fields.c', 'state_files.c',
      'state_format.c', 'state_parse.c', 'stored_alarms.c', 'trailer.c', history_sources,
    ],
    dependencies: store_needs,
  ),
  dependencies: store_needs,
)
