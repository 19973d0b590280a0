ticklab_library(ticklab_run . gdb EXCEPT address_sanitizer.c)
target_link_libraries(ticklab_run
  PUBLIC ticklab_board ticklab_build ticklab_program ticklab_report PkgConfig::CJSON
  PRIVATE ticklab_firmware ticklab_native ${CMAKE_DL_LIBS})

if(TICKLAB_SANITIZE MATCHES address)
  target_compile_options(ticklab_native PRIVATE -fno-sanitize=address)
  foreach(library ticklab_native ticklab_run)
    target_sources(${library} INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/address_sanitizer.c)
  endforeach()
endif()
