add_library(ticklab_test_rig STATIC rig.c)
target_link_libraries(ticklab_test_rig PUBLIC ticklab_board PkgConfig::CMOCKA)

foreach(part adc bus exceptions gpio inputs sysctl systick timer uart)
  ticklab_test(board_${part} SOURCES ${part}_test.c LIBRARIES ticklab_test_rig)
endforeach()
ticklab_test(board_image SOURCES image_test.c)
add_dependencies(test_board_image ticklab)
