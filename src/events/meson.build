events_sources = files('event_log.c', 'events.c', 'feed.c', 'journal.c')
events_needs = [store_dep]

events_dep = declare_dependency(
  link_with: static_library('events', events_sources, dependencies: events_needs),
  dependencies: events_needs,
)
