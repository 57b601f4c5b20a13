tuner_dep = declare_dependency(
  link_with: static_library(
    'tuner', ['drift.c', 'fit.c', 'search.c', 'tuner.c'],
    dependencies: core_dep,
  ),
  dependencies: core_dep,
)
