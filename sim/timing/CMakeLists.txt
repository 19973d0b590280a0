add_library(ticklab_timing STATIC
  align.c assembly.c clock.c estimate.c fields.c flow.c function.c idle_loop.c inline_arm.c instrument.c
  operations.c reference.c rewrite.c semantics.c step.c transfer.c varying_frame.c writer.c)
target_link_libraries(ticklab_timing PUBLIC ticklab_support ticklab_arm PRIVATE ticklab_symbols)
