pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

add_library(ticklab_build STATIC
  build.c
  cache.c
  diagnostics.c
  digest.c
  image_build.c
  image_files.c
  imports.c
  ledger.c
  library.c
  narrow.c
  native_build.c
  object.c
  record.c
  selection.c
  sources.c
  step.c
  tool.c
  trim.c
  widen.c)
target_link_libraries(ticklab_build
  PUBLIC ticklab_scenario ticklab_support
  PRIVATE ticklab_arm ticklab_course ticklab_timing PkgConfig::LIBDW PkgConfig::XXHASH
          ${CMAKE_DL_LIBS})
