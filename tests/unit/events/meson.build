unit_tests += [['events', files('test_events.c'), events_dep]]
