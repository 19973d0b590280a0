ticklab_test(grading_check_sweep SOURCES check_test.c LIBRARIES ticklab_grading)
add_dependencies(test_grading_check_sweep ticklab)
target_compile_definitions(test_grading_check_sweep PRIVATE "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
ticklab_test(grading_grade SOURCES grade_test.c LIBRARIES ticklab_grading)
target_compile_definitions(test_grading_grade PRIVATE
  GRADE_HAS_VIEWER=$<TARGET_EXISTS:ticklab_viewer_module>)
add_dependencies(test_grading_grade ticklab)
