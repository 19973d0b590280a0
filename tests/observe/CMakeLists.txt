add_library(ticklab_test_cases STATIC cases.c)
target_link_libraries(ticklab_test_cases PUBLIC ticklab_test_support)
target_compile_definitions(ticklab_test_cases PUBLIC "PROGRAMS=\"${CMAKE_CURRENT_SOURCE_DIR}/programs/\"")
add_dependencies(ticklab_test_cases ticklab)

foreach(name expectations figures findings limits small_programs)
  ticklab_test(observe_${name} SOURCES ${name}_test.c LIBRARIES ticklab_test_cases)
endforeach()
ticklab_test(observe_text SOURCES text_test.c LIBRARIES ticklab_report)

# This one reads its own debug information, whatever the build type.
ticklab_test(observe_symbols SOURCES symbols_test.c LIBRARIES ticklab_symbols)
target_compile_options(test_observe_symbols PRIVATE -g2 -O0)
