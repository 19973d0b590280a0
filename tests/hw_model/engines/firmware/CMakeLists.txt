add_library(arm_rig STATIC rig.c)
target_link_libraries(arm_rig PUBLIC ticklab_firmware ticklab_board ticklab_program ticklab_test_support)
target_compile_definitions(arm_rig PRIVATE RIG_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

ticklab_test(arm_without_unicorn SOURCES without_unicorn_test.c
             ${PROJECT_SOURCE_DIR}/hw_model/engines/firmware/without_unicorn.c)
if(TICKLAB_UNICORN AND UNICORN_FOUND)
  foreach(part stopwatch exceptions faults threads probes)
    ticklab_test(arm_${part} SOURCES ${part}_test.c LIBRARIES arm_rig)
  endforeach()
endif()
