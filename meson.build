project(
  'aquad', 'c',
  version: '1.0.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=debugoptimized', 'b_pie=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments(
    '-Wcast-qual', '-Wformat=2', '-Wimplicit-fallthrough', '-Wlogical-op',
    '-Wmissing-prototypes', '-Wpointer-arith', '-Wshadow', '-Wstrict-prototypes', '-Wundef',
    '-Wvla', '-Wwrite-strings',
    # Callbacks ignore arguments, tables leave fields zero, and long messages are cut on purpose.
    '-Wno-unused-parameter', '-Wno-missing-field-initializers', '-Wno-format-truncation',
  ),
  language: 'c',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

libm = cc.find_library('m')
threads = dependency('threads')
libsystemd = dependency('libsystemd')
libmodbus = dependency('libmodbus', include_type: 'system')
libgpiod = dependency('libgpiod', version: '>= 1.6')
libiio = dependency('libiio')
libconfig = dependency('libconfig')
jansson = dependency('jansson')
sqlite = dependency('sqlite3', required: get_option('history'))
microhttpd = dependency('libmicrohttpd', required: get_option('web'))
libcurl = dependency('libcurl', version: '>= 7.85', required: get_option('bridge'))
libmosquitto = dependency('libmosquitto', version: '>= 2.0', required: get_option('bridge'))
with_bridge = libcurl.found() and libmosquitto.found()

prefix = get_option('prefix')
pkgdatadir = prefix / get_option('datadir') / 'aquad'
pkgconfdir = prefix / get_option('sysconfdir') / 'aquad'

build_config = configuration_data()
build_config.set_quoted('AQUAD_VERSION', meson.project_version())
build_config.set_quoted('AQUAD_DATA_DIR', pkgdatadir)
build_config.set_quoted('AQUAD_CONF_PATH', pkgconfdir / 'aquad.conf')
build_config.set_quoted('AQUAD_BRIDGE_CONF_PATH', pkgconfdir / 'bridge.conf')
build_config.set_quoted('AQUAD_STATE_DIR', '/var/lib/aquad')
build_config.set_quoted('AQUAD_SOCKET_PATH', '/run/aquad/control')
configure_file(output: 'build_config.h', configuration: build_config)

includes = include_directories('.', 'include')

foreach folder : [
  'core', 'tuner', 'base', 'modbus', 'config', 'client', 'store', 'events', 'fieldbus', 'sensors',
  'hw', 'server', 'change', 'command', 'web', 'aquad', 'aquactl', 'aquasim', 'aquad-bridge',
]
  subdir('src' / folder)
endforeach

foreach folder : ['probes', 'modules', 'web', 'etc', 'overlays', 'systemd', 'man', 'tests']
  subdir(folder)
endforeach
