events_sources = files('journal.c')
events_needs = [store_dep, jansson]

events_dep = declare_dependency(
  link_with: static_library('events', events_sources, dependencies: events_needs),
  dependencies: events_needs,
)
