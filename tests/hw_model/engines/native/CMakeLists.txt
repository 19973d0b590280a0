foreach(name programs crashes isolation gdb)
  ticklab_test(native_${name} SOURCES ${name}_test.c)
  add_dependencies(test_native_${name} ticklab)
  target_compile_definitions(test_native_${name} PRIVATE
    "FOLDER=\"${CMAKE_CURRENT_SOURCE_DIR}/programs/\"")
endforeach()
