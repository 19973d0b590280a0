ticklab_test(run_simulation SOURCES simulation_test.c LIBRARIES ticklab_run ticklab_scenario)
foreach(name devices serial dialog gdb)
  ticklab_test(run_${name} SOURCES ${name}_test.c)
  add_dependencies(test_run_${name} ticklab)
  target_compile_definitions(test_run_${name} PRIVATE
    "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}/programs/\"")
endforeach()

add_executable(bench_reverse reverse_bench.c)
target_link_libraries(bench_reverse PRIVATE ticklab_run ticklab_scenario)
