if sqlite.found()
  history_command_sources = files('date.c', 'listing.c', 'query.c', 'sheet.c', 'trend.c')
else
  history_command_sources = files('absent.c')
endif
