if sqlite.found()
  history_sources = files(
    'database.c', 'history.c', 'packing.c', 'read.c', 'schema.c', 'summary.c', 'write.c',
  )
else
  history_sources = files('absent.c')
endif
history_deps = [sqlite]
