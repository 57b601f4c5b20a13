core_dep = declare_dependency(
  link_with: static_library(
    'core',
    [
      'analyzer.c', 'analyzer_retain.c', 'average.c', 'blinding.c', 'buffers.c', 'calibration.c',
      'calibrator.c', 'channel.c', 'cleaning.c', 'common.c', 'convert.c', 'event_reporter.c',
      'frozen.c', 'health.c', 'hold.c', 'identity.c', 'input.c', 'loop.c',
      'loop_fallback.c', 'loop_settings.c', 'pid.c', 'plant_loops.c', 'pulse.c', 'stages.c',
      'matching.c', 'names.c', 'other.c',
      'output.c', 'overfeed.c', 'oxygen.c', 'ph.c', 'plant_build.c', 'plant_step.c',
      'procedure.c', 'proposal.c', 'records.c', 'relations.c', 'relay.c', 'relay_demand.c',
      'retained.c', 'sample.c', 'solids.c', 'steadiness.c', 'temperature.c',
      'alarms/alarm.c', 'alarms/annunciator.c', 'alarms/bus_faults.c', 'alarms/carry_over.c',
      'alarms/channel_troubles.c', 'alarms/equipment_faults.c', 'alarms/excursions.c',
      'alarms/faults.c', 'alarms/input_alarms.c', 'alarms/list.c', 'alarms/loop_troubles.c',
      'alarms/modules.c',
      'alarms/relay_troubles.c', 'alarms/round.c', 'alarms/state_machine.c', 'alarms/step.c',
      'alarms/unreachable.c', 'alarms/water.c',
    ],
    include_directories: includes,
  ),
  include_directories: includes,
  dependencies: libm,
)
