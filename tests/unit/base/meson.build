unit_tests += [['base_worker', files('test_worker.c'), base_dep]]
