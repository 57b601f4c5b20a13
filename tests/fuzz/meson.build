fuzz_targets = {
  'config': 'config_dep',
  'control': 'control_dep',
  'description': 'sensors_dep',
  'ezo': 'sensors_dep',
  'history_text': 'control_dep',
  'sensor_reply': 'sensors_dep',
  'server': 'server_dep',
  'state': 'store_dep',
}
foreach name, dep : fuzz_targets
  executable('fuzz_' + name, name + '.c', dependencies: get_variable(dep), link_args: '-fsanitize=fuzzer')
endforeach
