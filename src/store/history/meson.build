if sqlite.found()
  history_sources = files(
    'aside.c', 'database.c', 'history.c', 'packing.c', 'read.c', 'read_errors.c',
    'schema.c', 'series.c', 'summary.c', 'write.c',
  )
else
  history_sources = files('absent.c')
endif
history_deps = [sqlite]
