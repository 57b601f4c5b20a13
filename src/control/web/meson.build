if microhttpd.found()
  web_sources = files(
    'api.c', 'assets.c', 'clients.c', 'download.c', 'request.c', 'http.c', 'metrics.c',
    'origin.c', 'routes.c', 'sessions.c', 'web.c',
  )
  web_deps = [microhttpd]
else
  web_sources = files('absent.c')
  web_deps = []
endif
