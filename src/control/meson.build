subdir('history')
subdir('web')

control_sources = files(
  'call.c', 'change.c', 'control.c', 'differences.c', 'dispatch.c', 'journal.c', 'json.c',
  'latches.c', 'modbus_write.c', 'passcode.c', 'reload.c', 'socket.c', 'calibration_run.c',
  'commands/backup.c', 'commands/calibrate.c', 'commands/describe.c', 'commands/diagnose.c',
  'commands/operate.c', 'commands/probes.c', 'commands/settings.c', 'commands/status.c',
)
control_needs = [store_dep, jansson, web_deps]
control_dep = declare_dependency(
  link_with: static_library(
    'control',
    [control_sources, history_command_sources, web_sources],
    dependencies: control_needs,
  ),
  dependencies: control_needs,
)
