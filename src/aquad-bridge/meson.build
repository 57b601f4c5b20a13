if not with_bridge
  subdir_done()
endif

bridge_sources = files(
  'alarm.c', 'bridge.c', 'digest.c', 'failures.c', 'heartbeat.c', 'host.c', 'plain.c', 'queue.c',
  'rules.c', 'state_file.c', 'target.c', 'tracker.c', 'trial.c', 'url.c', 'watch.c',
  'mqtt/broker.c', 'mqtt/connection.c', 'mqtt/discovery.c', 'mqtt/publisher.c', 'mqtt/topics.c',
  'senders/command.c', 'senders/email.c', 'senders/mail.c', 'senders/ntfy.c', 'senders/sender.c',
  'senders/transfer.c', 'senders/webhook.c',
)
bridge_needs = [client_dep, config_dep, libcurl, libmosquitto]

bridge_dep = declare_dependency(
  link_with: static_library('bridge', bridge_sources, dependencies: bridge_needs),
  dependencies: bridge_needs,
)

aquad_bridge = executable(
  'aquad-bridge', 'main.c',
  dependencies: bridge_dep,
  install: true,
  install_dir: get_option('sbindir'),
)
