# A real probe's driver stands at the other end.
unit_tests += [['fieldbus_line', files('test_line.c', '../sensors/fixture.c'), sensors_dep]]
