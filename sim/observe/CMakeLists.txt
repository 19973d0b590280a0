add_library(ticklab_observe STATIC
  calls.c channel_forms.c channels.c flow.c kernel_layout.c lanes.c observer.c roles.c signals.c
  subject.c threads.c units.c variables.c waits.c words.c)
target_link_libraries(ticklab_observe
  PUBLIC ticklab_board ticklab_scenario ticklab_support ticklab_symbols ticklab_trace)

# A vector load of two event fields that were just stored one by one stalls the host's CPU.
target_compile_options(ticklab_observe PRIVATE -fno-tree-slp-vectorize)
