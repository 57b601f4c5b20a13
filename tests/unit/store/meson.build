unit_tests += [['store_state', files('test_state.c'), store_dep]]
