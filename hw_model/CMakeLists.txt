set(decoding armv7m/cycles.c armv7m/fetch.c armv7m/image.c armv7m/instruction.c)
ticklab_library(ticklab_board core armv7m chips/tm4c123 devices boards EXCEPT ${decoding})
target_link_libraries(ticklab_board PUBLIC m)
# A device of the user's own is loaded at run time, and calls the functions of device.h.
target_link_options(ticklab_board INTERFACE "LINKER:--export-dynamic-symbol=device_*")

ticklab_library(ticklab_arm armv7m/decoder)
target_sources(ticklab_arm PRIVATE ${decoding})
target_link_libraries(ticklab_arm PUBLIC PkgConfig::LIBDW)
