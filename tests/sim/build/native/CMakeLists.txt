ticklab_test(build_narrow SOURCES narrow_test.c LIBRARIES ticklab_build)

foreach(name accuracy alignment flash)
  ticklab_test(timing_${name} SOURCES ${name}_test.c LIBRARIES m)
  add_dependencies(test_timing_${name} ticklab)
  target_compile_definitions(test_timing_${name} PRIVATE "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}\"")
endforeach()
