ticklab_test(viewer_absent SOURCES absent_test.c)
target_compile_definitions(test_viewer_absent PRIVATE
  "CMAKE=\"${CMAKE_COMMAND}\"" "SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\"")
add_dependencies(test_viewer_absent ticklab)

if(NOT TARGET ticklab_viewer_module)
  add_test(NAME viewer COMMAND ${CMAKE_COMMAND} -E echo "skipped: the viewer was not built")
  set_tests_properties(viewer PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
  return()
endif()

pkg_check_modules(XML REQUIRED IMPORTED_TARGET libxml-2.0)
find_package(PNG REQUIRED)

add_library(viewer_test_support STATIC desktop.c picture.c)
target_link_libraries(viewer_test_support
  PUBLIC ticklab_test_support ticklab_viewer_raster
  PRIVATE PkgConfig::XML PNG::PNG)
add_dependencies(viewer_test_support ticklab ticklab_viewer_module)

foreach(name control drawing explain live opening pictures window window_runs)
  ticklab_test(viewer_${name} SOURCES ${name}_test.c LIBRARIES viewer_test_support)
endforeach()

add_executable(bench_frames frames_bench.c)
target_link_libraries(bench_frames PRIVATE ticklab_viewer_raster)
