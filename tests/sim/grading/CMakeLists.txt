ticklab_test(grading_check_sweep SOURCES check_test.c LIBRARIES ticklab_grading)
add_dependencies(test_grading_check_sweep ticklab)
target_compile_definitions(test_grading_check_sweep PRIVATE "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
