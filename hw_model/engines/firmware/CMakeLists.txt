ticklab_library(ticklab_firmware . .. core)
target_link_libraries(ticklab_firmware PUBLIC ticklab_arm PRIVATE ticklab_board)
# Vector moves of words that were stored singly just before stall, and the core does little else.
target_compile_options(ticklab_firmware PRIVATE -fno-tree-slp-vectorize)
