if microhttpd.found()
  web_sources = files(
    'api.c', 'assets.c', 'clients.c', 'download.c', 'http.c', 'metrics.c', 'origin.c', 'request.c',
    'routes.c', 'sessions.c', 'web.c',
  )
else
  web_sources = files('absent.c')
endif
web_needs = [command_dep, microhttpd]

web_dep = declare_dependency(
  link_with: static_library('web', web_sources, dependencies: web_needs),
  dependencies: web_needs,
)
