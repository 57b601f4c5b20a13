server_sources = files(
  'echo.c', 'identity.c', 'line.c', 'listener.c', 'map.c', 'pool.c', 'port.c', 'port_io.c', 'replier.c',
  'request.c', 'server.c', 'tcp_client.c', 'transaction.c', 'view.c', 'write_actions.c',
  'maps/dca24.c', 'maps/insite.c', 'maps/m1000.c', 'maps/m4000.c', 'maps/m4000_auxiliary.c',
  'maps/m4000_outputs.c', 'maps/m4000_settings.c', 'maps/native.c', 'maps/native_alarms.c',
  'maps/native_loops.c', 'maps/native_values.c', 'maps/common.c', 'maps/t6046.c',
)
server_needs = [config_dep, modbus_dep, libmodbus, libsystemd, libm]

server_dep = declare_dependency(
  link_with: static_library('server', server_sources, dependencies: server_needs),
  dependencies: server_needs,
)

describe_maps = executable('describe-maps', 'describe_maps.c', dependencies: server_dep)
if meson.can_run_host_binaries()
  run_target('map-docs', command: [describe_maps, meson.project_source_root() / 'docs' / 'maps'])
endif
