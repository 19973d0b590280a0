foreach(name programs crashes isolation gdb repeats)
  ticklab_test(native_${name} SOURCES ${name}_test.c)
  add_dependencies(test_native_${name} ticklab)
  target_compile_definitions(test_native_${name} PRIVATE
    "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}/programs/\"")
endforeach()
target_link_libraries(test_native_repeats PRIVATE ticklab_run ticklab_scenario)
