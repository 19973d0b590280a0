add_library(ticklab_test_cases STATIC cases.c)
target_link_libraries(ticklab_test_cases PUBLIC ticklab_test_support)
target_compile_definitions(ticklab_test_cases PUBLIC "PROGRAMS=\"${CMAKE_CURRENT_SOURCE_DIR}/programs/\"")
add_dependencies(ticklab_test_cases ticklab)

foreach(name causes deadlines expectations figures findings kernels limits profile promises small_programs)
  ticklab_test(analysis_${name} SOURCES ${name}_test.c LIBRARIES ticklab_test_cases)
endforeach()

# Its own functions and variables stand in for a program's.
ticklab_test(analysis_events SOURCES events_test.c LIBRARIES ticklab_findings)
