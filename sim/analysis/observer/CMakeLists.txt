ticklab_library(ticklab_observer . ../freertos ../jobs ../kernels ../lanes ../model ../profile ../traffic)
target_link_libraries(ticklab_observer
  PUBLIC ticklab_board ticklab_scenario ticklab_support ticklab_program ticklab_trace)
