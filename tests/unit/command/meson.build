unit_tests += [['command_cut_text', files('test_cut_text.c'), base_dep]]
if sqlite.found()
  unit_tests += [['command_history_text', files('test_history_text.c'), command_dep]]
endif
