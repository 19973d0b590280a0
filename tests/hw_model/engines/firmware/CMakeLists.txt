add_library(arm_rig STATIC rig.c)
target_link_libraries(arm_rig PUBLIC ticklab_firmware ticklab_board ticklab_program ticklab_test_support)
target_compile_definitions(arm_rig PRIVATE RIG_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

foreach(part core repeats stopwatch exceptions faults threads probes)
  ticklab_test(arm_${part} SOURCES ${part}_test.c LIBRARIES arm_rig)
endforeach()

pkg_check_modules(UNICORN IMPORTED_TARGET unicorn)
if(TICKLAB_UNICORN AND UNICORN_FOUND)
  ticklab_test(arm_oracle SOURCES oracle_test.c oracle.c LIBRARIES ticklab_firmware PkgConfig::UNICORN)
else()
  message(STATUS "Without Unicorn, the core's instructions are not tested against it")
endif()
