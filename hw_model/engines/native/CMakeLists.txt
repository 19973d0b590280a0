option(TICKLAB_SWAPCONTEXT "Switch threads with swapcontext: slower, but fit for shadow stacks" OFF)

ticklab_library(ticklab_native)
target_link_libraries(ticklab_native PUBLIC ticklab_board ticklab_firmware
                      PRIVATE PkgConfig::CAPSTONE ${CMAKE_DL_LIBS})
if(TICKLAB_SWAPCONTEXT)
  target_compile_definitions(ticklab_native PRIVATE NATIVE_SWAPCONTEXT)
endif()

# A vector load of two fields that were just stored one by one stalls the host's CPU.
target_compile_options(ticklab_native PRIVATE -fno-tree-slp-vectorize)
