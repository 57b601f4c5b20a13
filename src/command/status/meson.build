status_sources = files(
  'channels.c', 'cleaning.c', 'fields.c', 'inputs.c', 'interlock.c', 'lines.c', 'loops.c',
  'modules.c', 'outputs.c', 'relays.c', 'tables.c',
)
