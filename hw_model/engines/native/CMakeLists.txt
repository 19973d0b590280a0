option(TICKLAB_SWAPCONTEXT "Switch threads with swapcontext: slower, but fit for shadow stacks" OFF)

ticklab_library(ticklab_native)
target_link_libraries(ticklab_native PUBLIC ticklab_board ticklab_firmware
                      PRIVATE PkgConfig::CAPSTONE ${CMAKE_DL_LIBS})
if(TICKLAB_SWAPCONTEXT)
  target_compile_definitions(ticklab_native PRIVATE NATIVE_SWAPCONTEXT)
endif()
