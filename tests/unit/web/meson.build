unit_tests += [[
  'web_sessions',
  files('test_sessions.c', '../../../src/web/sessions.c'),
  declare_dependency(dependencies: base_dep, link_args: '-Wl,--wrap=clock_now_us'),
]]
