ticklab_library(ticklab_firmware . .. core)
target_link_libraries(ticklab_firmware PUBLIC ticklab_arm PRIVATE ticklab_board)
