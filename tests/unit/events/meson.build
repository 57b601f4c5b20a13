unit_tests += [['events', files('test_events.c'), events_dep]]
unit_tests += [['feed', files('test_feed.c'), events_dep]]
