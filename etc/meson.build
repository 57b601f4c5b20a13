examples_dir = pkgdatadir / 'examples'
subdir('examples')

default_conf = configure_file(
  input: 'aquad.conf.in',
  output: 'aquad.conf',
  configuration: {'EXAMPLES': examples_dir},
)
meson.add_install_script('install-config', default_conf, pkgconfdir / 'aquad.conf')
if with_bridge
  meson.add_install_script('install-config', files('bridge.conf'), pkgconfdir / 'bridge.conf', '640')
endif
