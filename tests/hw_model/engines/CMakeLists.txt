add_executable(compare_engines compare.c random_program.c)
target_link_libraries(compare_engines PRIVATE ticklab_test_support m)
add_dependencies(compare_engines ticklab)
add_test(NAME engines_random_sweep COMMAND compare_engines own 6)

ticklab_test(engines_agree SOURCES agree_test.c)
add_dependencies(test_engines_agree ticklab)
target_compile_definitions(test_engines_agree PRIVATE
  "PROGRAMS=\"${CMAKE_CURRENT_SOURCE_DIR}/programs\"")
