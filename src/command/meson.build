subdir('history')
subdir('status')

command_sources = history_command_sources + status_sources + files(
  'alarm_choice.c', 'alarm_json.c', 'call.c', 'call_change.c', 'dispatcher.c', 'json.c',
  'modbus_write.c', 'passcode.c', 'socket.c', 'socket_client.c', 'lease.c',
  'commands/address.c', 'commands/alarms.c',
  'commands/backup.c', 'commands/calibrate.c', 'commands/describe.c', 'commands/diagnose.c',
  'commands/hold.c', 'commands/hold_effects.c', 'commands/operate.c', 'commands/probes.c', 'commands/release.c',
  'commands/settings.c', 'commands/status.c', 'commands/tune.c',
)
command_needs = [change_dep, jansson]

command_dep = declare_dependency(
  link_with: static_library('command', command_sources, dependencies: command_needs),
  dependencies: command_needs,
)
