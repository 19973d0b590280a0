set(decoding armv7m/cycles.c armv7m/image.c armv7m/instruction.c armv7m/listing.c)
ticklab_library(ticklab_board core armv7m chips/tm4c123 devices boards EXCEPT ${decoding})
target_link_libraries(ticklab_board PUBLIC m)

add_library(ticklab_arm STATIC ${decoding})
target_link_libraries(ticklab_arm PUBLIC PkgConfig::CAPSTONE PkgConfig::LIBDW)
