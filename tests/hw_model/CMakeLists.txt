add_library(ticklab_test_rig STATIC rig.c)
target_link_libraries(ticklab_test_rig PUBLIC ticklab_board PkgConfig::CMOCKA)

file(GLOB tests CONFIGURE_DEPENDS core/*_test.c chips/*/*_test.c devices/*_test.c)
foreach(test armv7m/exceptions_test.c armv7m/systick_test.c ${tests})
  string(REGEX REPLACE ".*/(.*)_test.c" "board_\\1" name ${test})
  ticklab_test(${name} SOURCES ${test} LIBRARIES ticklab_test_rig)
endforeach()

target_compile_definitions(test_board_description PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

foreach(part cycles image instruction)
  ticklab_test(arm_${part} SOURCES armv7m/${part}_test.c LIBRARIES arm_rig)
endforeach()

target_compile_definitions(test_board_mistakes PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
add_dependencies(test_board_mistakes ticklab)
