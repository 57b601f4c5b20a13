control = executable(
  'control',
  [
    'aeration.c', 'main.c', 'neutraliser.c', 'noise.c', 'unit.c',
    '../../simulation/water/physics.c',
  ],
  dependencies: [config_dep, tuner_dep],
)

# Simulated time gives the same figures on any machine, so they are a test as well.
test(
  'control', control,
  args: 'quick', protocol: 'tap', env: {'AQUAD_DATA_DIR': meson.project_source_root()},
  workdir: meson.project_source_root(), timeout: 600,
)
