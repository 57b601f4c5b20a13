if sqlite.found()
  executable('history_fill', 'history_fill.c', dependencies: store_dep)
endif
