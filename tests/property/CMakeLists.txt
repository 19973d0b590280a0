ticklab_test(invariants SOURCES random_system.c invariants_test.c)
ticklab_test(task_sets SOURCES task_sets_test.c LIBRARIES m)
add_dependencies(test_task_sets ticklab)
