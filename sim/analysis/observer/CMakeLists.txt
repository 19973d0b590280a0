ticklab_library(ticklab_observer . ../freertos ../jobs ../kernels ../lanes ../model ../profile ../traffic)
target_link_libraries(ticklab_observer
  PUBLIC ticklab_board ticklab_scenario ticklab_support ticklab_program ticklab_trace)

# A vector load of two event fields that were just stored one by one stalls the host's CPU.
target_compile_options(ticklab_observer PRIVATE -fno-tree-slp-vectorize)
