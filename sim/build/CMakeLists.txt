pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

ticklab_library(ticklab_build . native)
target_link_libraries(ticklab_build
  PUBLIC ticklab_scenario ticklab_support
  PRIVATE ticklab_firmware ticklab_project ticklab_program PkgConfig::LIBDW PkgConfig::XXHASH
          ${CMAKE_DL_LIBS})
