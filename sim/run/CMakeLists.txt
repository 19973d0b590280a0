# Two libraries, because the explorer uses the first and a replay uses the explorer.
add_library(ticklab_simulation STATIC simulation.c)
target_link_libraries(ticklab_simulation
  PUBLIC ticklab_board ticklab_build ticklab_program
  PRIVATE ticklab_firmware ticklab_native)

add_library(ticklab_run STATIC run.c)
target_link_libraries(ticklab_run PUBLIC ticklab_explore ticklab_simulation ticklab_report PkgConfig::CJSON)

if(TICKLAB_SANITIZE MATCHES address)
  target_compile_options(ticklab_native PRIVATE -fno-sanitize=address)
  foreach(library ticklab_native ticklab_simulation)
    target_sources(${library} INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/address_sanitizer.c)
  endforeach()
endif()
